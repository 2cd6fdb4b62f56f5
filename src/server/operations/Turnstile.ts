/**
 * Starts one request in each turn of the event loop, in order of arrival. Node would start all that have arrived in
 * one turn, and under load a request that waits several times for a file would then wait each time for all the others.
 */
export class Turnstile {
  private readonly waiting: (() => void)[] = [];

  pass(start: () => void): void {
    if (this.waiting.push(start) === 1) setImmediate(this.turn);
  }

  private readonly turn = (): void => {
    const start = this.waiting.shift();
    if (this.waiting.length > 0) setImmediate(this.turn);
    start?.();
  };
}
