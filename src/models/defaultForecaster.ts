/** The method and protocol that `risk` uses when none is named. */
export function defaultForecaster(data: { hasEeg: boolean; hasCounts: boolean }): { method: string; preset: string } {
  return data.hasEeg && !data.hasCounts
    ? { method: 'circadian-logistic', preset: 'minutes' }
    : { method: 'cohort-ensemble', preset: 'daily' };
}
