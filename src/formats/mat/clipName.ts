export interface ClipName {
  readonly patientCode: string;
  /** `interictal`, `preictal`, `ictal` or `test`; null where the name does not say. */
  readonly label: string | null;
  /** Its number among the patient's clips of that label. */
  readonly number: number | null;
  /** Keeps apart runs of clips that are numbered alike. */
  readonly series: string;
}

const LABELS = ['interictal', 'preictal'];

/** Dog_1_preictal_segment_0001 (Kaggle 2014), 1_25_0 and new_1_25 (Kaggle 2016), Pat1Train_25_0 (Melbourne). */
export function clipName(stem: string, folder = ''): ClipName {
  const owner = /^(dog|pat(ient)?)_?\d+$/i.test(folder) ? folder : stem;
  let parts = /^(?:(.+)_)?(interictal|preictal|ictal|test)_segment_(\d+)$/i.exec(stem);
  if (parts)
    return { patientCode: parts[1] ?? owner, label: parts[2].toLowerCase(), number: Number(parts[3]), series: '' };
  if ((parts = /^(Pat\d+)(Train|Test)_(\d+)(?:_([01]))?$/i.exec(stem))) {
    // Test files all end in _0, whatever their class.
    const label = parts[2].toLowerCase() === 'test' ? 'test' : (LABELS[Number(parts[4])] ?? null);
    return { patientCode: parts[1], label, number: Number(parts[3]), series: '' };
  }
  if ((parts = /^(new_|old_)?([a-z]*\d+)_(\d+)(?:_([01]))?$/i.exec(stem)))
    return {
      patientCode: parts[2],
      label: LABELS[Number(parts[4])] ?? 'test',
      number: Number(parts[3]),
      series: parts[1] ?? '',
    };
  const label = /(inter|pre)[_-]?ictal/i.exec(stem)?.[1].toLowerCase();
  return { patientCode: owner, label: label ? `${label}ictal` : null, number: null, series: stem };
}
