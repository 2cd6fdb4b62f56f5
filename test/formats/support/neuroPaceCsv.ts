const HEADER =
  'Patient ID,Device ID,Region start time,Time zone,UTC start time,Pattern A Channel 1,Pattern A Channel 2,Pattern B Channel 1,Pattern B Channel 2,Episode starts,Episode starts with RX,Long episodes,Magnet swipes,Saturations,Hist hours,Mag sat hours';

/** Rows of [UTC hour, count of pattern A on channel 1], on the night when US/Mountain has 01:00 twice. */
export function neuroPaceCsv(rows) {
  const time = (hour) => `2019-11-03 ${String(hour).padStart(2, '0')}:00:00.000`;
  const lines = rows.map(([hour, count, { device = 900100, covered = 1 } = {}]) =>
    [
      4711,
      device,
      time(hour - (hour < 8 ? 6 : 7)),
      'US/Mountain',
      time(hour),
      count,
      0,
      0,
      0,
      count,
      0,
      covered,
      0,
      0,
      covered,
      covered,
    ].join(),
  );
  return [HEADER, ...lines].join('\n');
}
