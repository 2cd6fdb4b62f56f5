import type { ReactNode } from 'react';
import uPlot from 'uplot';
import { useGraphql } from '../../../api/useGraphql';
import { seriesColour } from '../../../charts/palette';
import { axis, Plot } from '../../../charts/Plot';
import { Empty, Loaded } from '../../../components/Loaded';
import { formatHours } from '../../../format';
import { graphql } from '../../../generated';
import { type TimeFrame, timeOptions } from './timeAxis';
import { rangeParams } from './useRange';

const COUNTS = graphql(`
  query Counts($code: String!, $from: DateTime!, $to: DateTime!) {
    patient(code: $code) {
      countsOverTime(from: $from, to: $to, bins: 800) {
        from
        binSeconds
        channels {
          name
          mean
        }
      }
    }
  }
`);

export function CountsPanel({ code, frame }: { code: string; frame: TimeFrame }): ReactNode {
  return (
    <Loaded result={useGraphql(COUNTS, { code, ...rangeParams(frame.range) }, { keepLast: true })}>
      {({ patient }) => {
        if (!patient?.countsOverTime?.channels.length) return <Empty>No counts in this range.</Empty>;
        const { from, binSeconds, channels } = patient.countsOverTime;
        // One more point closes the last bin.
        const means = channels.map(({ mean }) => [...mean, mean.at(-1) ?? null]);
        const starts = means[0].map((_, bin) => Date.parse(from) + bin * binSeconds * 1000);
        const series = channels.map(({ name }, index) => ({
          label: name,
          stroke: seriesColour(index + 2),
          paths: uPlot.paths.stepped?.({ align: 1 }),
          points: { show: false },
        }));
        const options = {
          ...timeOptions(frame, axis('Count, as imported'), {}),
          height: 190,
          legend: { live: false },
          series: [{}, ...series],
        };
        return (
          <figure className="timed">
            <figcaption>
              Counts <small className="muted">the mean of each {formatHours(binSeconds / 3600)}</small>
            </figcaption>
            <Plot drawing={{ options, data: [starts, ...means] }} label="Counts over time" />
          </figure>
        );
      }}
    </Loaded>
  );
}
