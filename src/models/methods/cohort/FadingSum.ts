/**
 * The sum of earlier values, each faded by exp(-age / memory) and turned by 2 pi age / period: an exponential
 * average without a period, and with one a damped oscillator, which tracks a cycle's phase from the past alone.
 */
export class FadingSum {
  /** The sum just after each value. */
  readonly real: Float64Array;
  readonly imaginary: Float64Array;

  constructor(
    private readonly times: Float64Array,
    values: Float64Array,
    private readonly memory: number,
    private readonly period = Infinity,
  ) {
    [this.real, this.imaginary] = [new Float64Array(times.length), new Float64Array(times.length)];
    let [real, imaginary, lastAge, cos, sin] = [0, 0, 0, 1, 0];
    for (let index = 0; index < times.length; index++) {
      const age = index === 0 ? 0 : times[index] - times[index - 1];
      if (age !== lastAge) [cos, sin] = this.fade((lastAge = age));
      const turned = real * cos - imaginary * sin;
      this.imaginary[index] = imaginary = real * sin + imaginary * cos;
      this.real[index] = real = turned + values[index];
    }
  }

  /** The real and imaginary sum of the first `count` values, as it stands at a later instant. */
  at(instant: number, count: number): [number, number] {
    if (count === 0) return [0, 0];
    const [cos, sin] = this.fade(instant - this.times[count - 1]);
    const [real, imaginary] = [this.real[count - 1], this.imaginary[count - 1]];
    return [real * cos - imaginary * sin, real * sin + imaginary * cos];
  }

  private fade(age: number): [number, number] {
    const [kept, angle] = [Math.exp(-age / this.memory), (2 * Math.PI * age) / this.period];
    return [kept * Math.cos(angle), kept * Math.sin(angle)];
  }
}
