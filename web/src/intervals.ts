import { formatNumber } from './format';
import { graphql } from './generated';
import type { IntervalsFragment } from './generated/graphql';

graphql(`
  fragment Intervals on BootstrapIntervals {
    ROC_AUC: rocAuc {
      low
      high
    }
    PR_AUC: prAuc {
      low
      high
    }
    BRIER: brier {
      low
      high
    }
    BRIER_SKILL: brierSkill {
      low
      high
    }
    SENSITIVITY: sensitivity {
      low
      high
    }
    TIME_IN_WARNING: timeInWarning {
      low
      high
    }
    FALSE_ALARMS_PER_DAY: falseAlarmsPerDay {
      low
      high
    }
    PERFORMANCE_PRODUCT: performanceProduct {
      low
      high
    }
    PP_AUC: ppAuc {
      low
      high
    }
  }
`);

/** Null where the metric has no interval, or none yet. */
export function formatInterval(intervals: IntervalsFragment | null | undefined, metric: string): string | null {
  const interval = intervals?.[metric as Exclude<keyof IntervalsFragment, '__typename'>];
  return interval ? `${formatNumber(interval.low, 2)} to ${formatNumber(interval.high, 2)}` : null;
}
