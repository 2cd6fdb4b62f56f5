import type { Finding } from '../../core/recording.js';
import { isPlaceholder, monthNumber, timeOfDay, wallDate } from '../text/wallClock.js';

function threeNumbers(text: string): number[] {
  return (/^(\d{1,2})\D+(\d{1,2})\D+(\d{1,2})$/.exec(text)?.slice(1) ?? ['x', 'x', 'x']).map(Number);
}

/** EDF+ 2.1.3: two-digit years run from 1985 to 2084, and the recording field may give all four digits. */
export function edfStart(date: string, time: string, recordingField: string, findings: Finding[]): number | null {
  const [day, month, year] = threeNumbers(date);
  const short = wallDate(year + (year >= 85 ? 1900 : 2000), month, day);
  const full = /^Startdate\s+(\d{1,2})-([a-z]{3})-(\d{4})/i.exec(recordingField);
  const long = full ? wallDate(Number(full[3]), monthNumber(full[2]), Number(full[1])) : NaN;
  if (!Number.isNaN(short + long) && short !== long) {
    const message = "The header's two start dates differ; the one with a four-digit year is used.";
    findings.push({ code: 'START_DATE_CONFLICT', message });
  }
  const [hours, minutes, seconds] = threeNumbers(time);
  const start = (Number.isNaN(long) ? short : long) + timeOfDay(hours, minutes, seconds);
  const isWithheld = /^Startdate\s+X(\s|$)/i.test(recordingField) && short === Date.UTC(1985, 0, 1);
  return Number.isNaN(start) || isWithheld || isPlaceholder(start) ? null : start;
}
