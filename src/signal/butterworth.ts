/** b0, b1, b2, a1, a2 of (b0 + b1 z^-1 + b2 z^-2) / (1 + a1 z^-1 + a2 z^-2). */
export type Section = readonly [number, number, number, number, number];

export interface Cascade {
  readonly sections: readonly Section[];
  readonly gain: number;
}

type Complex = readonly [real: number, imaginary: number];

/** The poles of the fourth-order analogue prototype that lie above the real axis. */
const PROTOTYPE = [5, 7].map((k): Complex => [Math.cos((Math.PI * k) / 8), Math.sin((Math.PI * k) / 8)]);

function squareRoot([real, imaginary]: Complex): Complex {
  const [size, angle] = [Math.sqrt(Math.hypot(real, imaginary)), Math.atan2(imaginary, real) / 2];
  return [size * Math.cos(angle), size * Math.sin(angle)];
}

/** Each analogue pole and its conjugate become a section, by the bilinear transform z = (1 + s) / (1 - s). */
function digitise(poles: readonly Complex[], zeros: readonly [number, number, number], analogueGain: number): Cascade {
  let gain = analogueGain;
  const sections = poles.map(([real, imaginary]): Section => {
    const squared = real ** 2 + imaginary ** 2;
    const scale = 1 - 2 * real + squared;
    gain /= scale;
    return [...zeros, (2 * (squared - 1)) / scale, (1 + 2 * real + squared) / scale];
  });
  return { sections, gain };
}

/** `scipy.signal.butter(4, [low, high])`: a high-pass where the band reaches Nyquist, a low-pass where it starts at 0. */
export function butterworth(low: number, high: number, rate: number): Cascade {
  const [from, to] = [low, high].map((edge) => Math.tan((Math.PI * edge) / rate));
  const scaled = (edge: number): Complex[] => PROTOTYPE.map(([real, imaginary]) => [real * edge, imaginary * edge]);
  if (high >= rate / 2) return low === 0 ? { sections: [], gain: 1 } : digitise(scaled(from), [1, -2, 1], 1);
  if (low === 0) return digitise(scaled(to), [1, 2, 1], to ** 4);
  const poles = scaled((to - from) / 2).flatMap(([real, imaginary]) => {
    const root = squareRoot([real ** 2 - imaginary ** 2 - from * to, 2 * real * imaginary]);
    return [1, -1].map((sign): Complex => [real + sign * root[0], imaginary + sign * root[1]]);
  });
  return digitise(poles, [1, 0, -1], (to - from) ** 4);
}
