/** Prints one figure, with its target if it has one. A miss makes the run fail. */
export function report(name, value, unit = '', { atMost, atLeast } = {}) {
  const targets = [
    atLeast === undefined ? '' : `at least ${atLeast}`,
    atMost === undefined ? '' : `at most ${atMost}`,
  ].filter(Boolean);
  const isMet = value !== null && value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  if (targets.length > 0 && !isMet) process.exitCode = 1;
  const figure = value === null ? 'none' : Number.isInteger(value) ? value : Number(value.toPrecision(3));
  const verdict = targets.length > 0 ? `${isMet ? 'met' : 'MISSED'}: ${targets.join(', ')}` : '';
  console.log(`${name.padEnd(64)} ${`${figure} ${unit}`.padEnd(18)} ${verdict}`.trimEnd());
}

export async function secondsOf(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

export function quantile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(share * values.length))];
}
