import { MINUTE } from '../core/duration.js';
import { LimitExceeded } from '../core/errors.js';
import type { Store } from '../store/Store.js';

const CLAIMS_PER_MINUTE = 50;

interface Allowance {
  left: number;
  isSpent: boolean;
  claiming?: Promise<void>;
}

export const RATE_SETTING = 'PRODROME_MAX_REQUESTS_PER_MINUTE';

/**
 * Counts each caller's requests by clock minute, over all servers that share the database.
 * A server claims them in blocks, so that few requests need a write.
 */
export class RateLimiter {
  private minute = 0;
  private readonly allowances = new Map<string, Allowance>();

  constructor(private readonly store: Store) {}

  async take(actor: string): Promise<void> {
    const minute = Math.floor(Date.now() / MINUTE);
    if (minute !== this.minute) this.allowances.clear();
    this.minute = minute;
    const allowance = this.allowances.get(actor) ?? { left: 0, isSpent: false };
    this.allowances.set(actor, allowance);
    while (allowance.left === 0 && !allowance.isSpent)
      await (allowance.claiming ??= this.claim(actor, minute, allowance).finally(() => delete allowance.claiming));
    if (allowance.left === 0) {
      const fault = `The request rate is over the limit of ${this.store.settings[RATE_SETTING]} a minute`;
      throw new LimitExceeded(RATE_SETTING, fault, 'Try again in the next minute.');
    }
    allowance.left--;
  }

  private async claim(actor: string, minute: number, allowance: Allowance): Promise<void> {
    const { db, settings } = this.store;
    const block = Math.ceil(settings[RATE_SETTING] / CLAIMS_PER_MINUTE);
    const { claimed } = await db.requestCount.upsert({
      where: { actor_minute: { actor, minute } },
      create: { actor, minute, claimed: block },
      update: { claimed: { increment: block } },
    });
    if (claimed === block) await db.requestCount.deleteMany({ where: { minute: { lt: minute - 1 } } });
    allowance.left = Math.max(0, Math.min(block, settings[RATE_SETTING] - (claimed - block)));
    allowance.isSpent = claimed >= settings[RATE_SETTING];
  }
}
