import { HOUR } from '../../core/duration.js';
import { type Forecasts, RISK_LEVELS } from '../../evaluation/Forecasts.js';
import type { IssuedRow } from '../../store/issuedForecasts.js';
import type { PinRow } from '../../store/pins.js';
import type { Store } from '../../store/Store.js';
import { experimentOf } from './pinModel.js';

export interface Attempt {
  readonly forecasts: Forecasts;
  /** The last time tried. */
  readonly until: number;
  /** Why that time gave no forecast, if it gave none. */
  readonly reason: string | null;
}

/** Stores the forecasts for times that have none yet, under the pin's lock. */
export function recordForecasts(store: Store, { id: pinId }: PinRow, attempt: Attempt): Promise<void> {
  const { forecasts, until, reason } = attempt;
  return store.db.$transaction(async (db) => {
    const where = { id: pinId, endedAt: null };
    const pin = (await db.pin.updateManyAndReturn({ where, data: { revision: { increment: 1 } } })).at(0);
    if (!pin) return;
    const { leadTime, window, warnFromIssue } = experimentOf(pin).protocol;
    const first = forecasts.issuedAt.at(0) ?? until;
    const near = await db.issuedForecast.findMany({
      where: {
        pinId,
        // A day of a window may be an hour longer.
        issuedAt: { gte: first - leadTime - window - HOUR, lte: until },
        OR: [{ issuedAt: { gte: first } }, { warning: true }],
      },
      select: { issuedAt: true, to: true, warning: true },
      orderBy: { issuedAt: 'asc' },
    });

    const taken = new Set(near.map(({ issuedAt }) => issuedAt));
    const recordedAt = Date.now();
    const rows: IssuedRow[] = [];
    let warnedUntil = -Infinity;
    for (const [index, issuedAt] of forecasts.issuedAt.entries()) {
      if (taken.has(issuedAt)) continue;
      const [from, to, warning] = [forecasts.from[index], forecasts.to[index], forecasts.warning[index] === 1];
      const before = warning ? near.findLast((other) => other.warning && other.issuedAt < issuedAt) : undefined;
      const isWarned = Math.max(warnedUntil, before?.to ?? -Infinity) >= (warnFromIssue ? issuedAt : from);
      if (warning) warnedUntil = to;
      rows.push({
        pinId,
        sequence: pin.issuedCount + rows.length + 1,
        patientId: pin.patientId,
        issuedAt,
        from,
        to,
        probability: forecasts.probability[index],
        level: RISK_LEVELS[forecasts.level[index]],
        warning,
        startsWarning: warning && !isWarned,
        baseRate: forecasts.baseRate[index],
        recordedAt,
        late: recordedAt > issuedAt + pin.grace,
      });
    }
    await db.issuedForecast.createMany({ data: rows });
    const progress = until >= (pin.checkedUntil ?? until) ? { checkedUntil: until, reason } : {};
    await db.pin.update({ where: { id: pinId }, data: { issuedCount: { increment: rows.length }, ...progress } });
  });
}
