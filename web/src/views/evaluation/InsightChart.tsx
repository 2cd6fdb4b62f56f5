import type { ReactNode } from 'react';
import { BarChart } from '../../charts/BarChart';
import { Heatmap } from '../../charts/Heatmap';
import { LineChart } from '../../charts/LineChart';
import { RankedBars } from '../../charts/RankedBars';
import { graphql } from '../../generated';
import type { PictureFragment } from '../../generated/graphql';

graphql(`
  fragment Picture on Insight {
    name
    title
    description
    chart
    valueTitle
    values
    rows {
      title
      labels
    }
    columns {
      title
      labels
    }
  }
`);

const MOST_RANKED = 15;

function chartOf({ title, chart, rows, columns, valueTitle, values: grid }: PictureFragment): ReactNode {
  const values = grid.map((row) => row ?? []);
  const titles = { title, xTitle: columns.title, yTitle: valueTitle };
  if (chart === 'HEATMAP')
    return <Heatmap title={title} rows={rows} columns={columns} valueTitle={valueTitle} values={values} />;
  if (chart === 'LINES') {
    const x = columns.labels.map((_, index) => index);
    return (
      <LineChart
        {...titles}
        xLabels={columns.labels}
        lines={values.map((y, row) => ({ label: rows.labels[row], x, y, points: x.length < 20 }))}
      />
    );
  }
  if (values.length > 1 || columns.labels.every((label) => !Number.isNaN(parseFloat(label)))) {
    return (
      <BarChart
        {...titles}
        labels={columns.labels}
        series={values.map((row, index) => ({ label: rows.labels[index], values: row }))}
      />
    );
  }
  const bars = columns.labels
    .map((label, index) => ({ label, value: values[0][index] }))
    .sort((a, b) => Math.abs(b.value ?? 0) - Math.abs(a.value ?? 0));
  const unit = bars.length > MOST_RANKED ? `${valueTitle}; the ${MOST_RANKED} largest of ${bars.length}` : valueTitle;
  return <RankedBars title={title} unit={unit} bars={bars.slice(0, MOST_RANKED)} />;
}

/** Any method's own picture, drawn from its labelled grid. */
export function InsightChart({ insight }: { insight: PictureFragment }): ReactNode {
  return (
    <div>
      {chartOf(insight)}
      <p className="muted">{insight.description}</p>
    </div>
  );
}
