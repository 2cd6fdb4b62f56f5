import { describe, expect, it } from 'vitest';
import { edfBytes } from '../support/edfBytes.js';
import { codesOf, iso, readFiles } from '../support/readFiles.js';

const hours = (count, time) => edfBytes({ records: count, seconds: 3600, time });
const timesOf = ({ seizures }) => seizures.map(({ onset, offset }) => [iso(onset), iso(offset)]);

describe('CHB-MIT', () => {
  const summary = `Data Sampling Rate: 256 Hz

File Name: chb09_01.edf
File Start Time: 23:49:06
File End Time: 24:49:06
Number of Seizures in File: 2
Seizure 1 Start Time: 100 seconds
Seizure 1 End Time:  130 seconds
Seizure 2 Start Time: 900 seconds
Seizure 1 End Time: 950 seconds

File Name: chb09_02.edf
File Start Time: 24:49:19
File End Time: 4:49:19
Number of Seizures in File: 2
Seizure Start Time: 7 seconds
Seizure End Time: 9 seconds

File Name: chb09_03.edf
Number of Seizures in File: 0
`;

  it('pairs lines by position, lets the header win, and does not call unlisted files seizure-free', async () => {
    const files = {
      'chb09-summary.txt': summary,
      'chb09_01.edf': hours(1, '23.50.00'),
      'chb09_04.edf': hours(1, '09.00.00'),
    };
    const [first, second, third, unlisted] = await readFiles(files);
    expect(timesOf(first)).toEqual([
      ['2021-03-04T23:51:40Z', '2021-03-04T23:52:10Z'],
      ['2021-03-05T00:05:00Z', '2021-03-05T00:05:50Z'],
    ]);
    expect([first.patientCode, first.observed.length, ...codesOf(first)]).toEqual(['chb09', 1, 'START_CONFLICT']);
    expect(second).toMatchObject({
      seizures: [{ onset: null, secondsIntoRecording: 7 }],
      recording: { segments: [{ duration: 4 * 3_600_000 }] },
    });
    expect(codesOf(second)).toEqual(['NO_SIGNAL', 'SEIZURE_COUNT', 'NO_CLOCK']);
    expect(third).toMatchObject({ seizures: [], recording: { segments: [] } });
    expect([unlisted.patientCode, unlisted.observed, codesOf(unlisted)]).toEqual(['chb09', [], ['UNANNOTATED']]);
  });

  it('refuses a summary whose lines cannot be paired', async () => {
    const files = { 'chb09-summary.txt': summary.replace('Seizure 1 End Time:  130 seconds\n', '') };
    await expect(readFiles(files)).rejects.toThrow(/"chb09_01.edf": its seizure starts and ends do not alternate/);
  });
});

describe('Siena', () => {
  const list = `PN06

File name: PNO6-1.edf
Registration start time: 16.00.44
Registration end time:03.00.44
Seizure n 1
Start time: 21:51:02 (CLINICAL ONSET); 21.51.08 (ELECTRIC ONSET)
End time: 21.52.04 opure 21.51.43

Seizure n 2
File name: PNO6-1.edf
Seizure start time: 0 1.49.25
Seizure end time: 04.50.25
`;

  it('anchors times of day to the header, takes the electrical onset, and reports conflicts', async () => {
    const drafts = await readFiles({ 'Seizures-list-PN06.txt': list, 'PN06-1.edf': hours(8, '19.00.44') });
    expect(drafts.map(({ patientCode }) => patientCode)).toEqual(['PN06']);
    expect(timesOf(drafts[0])).toEqual([
      ['2021-03-04T21:51:08Z', '2021-03-04T21:52:04Z'],
      ['2021-03-05T01:49:25Z', null],
    ]);
    expect(codesOf(drafts[0])).toEqual(['SEVERAL_TIMES', 'SEVERAL_TIMES', 'START_CONFLICT', 'BAD_SEIZURE_END']);
  });

  it('finds the only file of a patient under a shortened name', async () => {
    const files = {
      'Seizures-list-PN11.txt': 'File name: PN11-.edf\nSeizure start time: 13.30.00',
      'PN11-1.edf': hours(1),
    };
    expect((await readFiles(files)).map(timesOf)).toEqual([[['2021-03-04T13:30:00Z', null]]]);
  });

  it('names the line of a time that cannot be read', async () => {
    await expect(readFiles({ 'Seizures-list-PN06.txt': list.replace('04.50.25', '04.75.25') })).rejects.toThrow(
      /line 13: "04.75.25"/,
    );
  });
});
