/** The method and protocol that `risk` uses when none is named. */
export function defaultForecaster(data: { hasEeg: boolean; hasCounts: boolean }): { method: string; preset: string } {
  return { method: 'cohort-ensemble', preset: data.hasEeg && !data.hasCounts ? 'minutes' : 'daily' };
}
