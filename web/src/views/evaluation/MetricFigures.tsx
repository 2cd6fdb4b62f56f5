import type { ReactNode } from 'react';
import { isUnderWay, useGraphql } from '../../api/useGraphql';
import { Facts } from '../../components/Facts';
import { formatNumber, formatPValue, metricName, plural } from '../../format';
import { graphql } from '../../generated';
import type { FiguresFragment } from '../../generated/graphql';
import { formatInterval } from '../../intervals';

graphql(`
  fragment Figures on Metrics {
    ROC_AUC: rocAuc
    PR_AUC: prAuc
    BRIER_SKILL: brierSkill
    SENSITIVITY: sensitivity
    TIME_IN_WARNING: timeInWarning
    FALSE_ALARMS_PER_DAY: falseAlarmsPerDay
    PP_AUC: ppAuc
    pValue
    forecastCount
    positiveCount
    seizureCount
    warnedSeizureCount
  }
`);

const INTERVALS = graphql(`
  query EvaluationIntervals($id: ID!) {
    evaluation(id: $id) {
      intervals(wait: "500ms") {
        state
        ...Intervals
      }
    }
  }
`);

export function MetricFigures({ id, metrics }: { id: string; metrics: FiguresFragment }): ReactNode {
  const result = useGraphql(
    INTERVALS,
    { id },
    { pollWhile: ({ evaluation }) => isUnderWay(evaluation?.intervals?.state) },
  );
  const { pValue, forecastCount, positiveCount, seizureCount, warnedSeizureCount, ...scores } = metrics;
  const figures = Object.entries(scores).map(([metric, value]) => [
    metricName(metric),
    <>
      {formatNumber(value as number | null)}{' '}
      <small className="interval">{formatInterval(result.data?.evaluation?.intervals, metric)}</small>
    </>,
  ]);
  return (
    <section aria-label="Metrics">
      <h2>On the test data</h2>
      <Facts layout="figures" of={{ ...Object.fromEntries(figures), 'p against chance': formatPValue(pValue) }} />
      <p className="muted">
        {plural(forecastCount, 'forecast')}, {positiveCount.toLocaleString('en')} of them with the target;{' '}
        {warnedSeizureCount} of {plural(seizureCount, 'seizure')} warned. Ranges, where the data allow them, are 95%
        intervals from a block bootstrap.
      </p>
    </section>
  );
}
