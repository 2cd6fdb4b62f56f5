/** The channels of each row of a coherence matrix: (0, 1), (0, 2), ..., (1, 2), ... */
export function pairsOf(channels: readonly string[]): [number, number][] {
  return channels.flatMap((_, first) =>
    channels.slice(first + 1).map((_, gap): [number, number] => [first, first + 1 + gap]),
  );
}
