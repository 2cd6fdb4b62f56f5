import type { ReactNode } from 'react';
import type uPlot from 'uplot';
import { useGraphql } from '../../../api/useGraphql';
import { INK } from '../../../charts/palette';
import { axis, Plot } from '../../../charts/Plot';
import { Choice } from '../../../components/Choice';
import { Empty, Loaded } from '../../../components/Loaded';
import { HOUR } from '../../../format';
import { graphql } from '../../../generated';
import type { WaveformQuery } from '../../../generated/graphql';
import { useUrlState } from '../../../useUrlState';
import { type TimeFrame, timeOptions } from './timeAxis';
import { rangeParams } from './useRange';

const WAVEFORM = graphql(`
  query Waveform($code: String!, $from: DateTime!, $to: DateTime!) {
    patient(code: $code) {
      waveform(from: $from, to: $to, bins: 1000) {
        from
        binSeconds
        channels {
          name
          unit
          min
          max
        }
      }
    }
  }
`);

type Waveform = NonNullable<NonNullable<WaveformQuery['patient']>['waveform']>;

/** An envelope reads every sample in its range. */
const LONGEST = 12 * HOUR;
const CHANNELS_AT_ONCE = 16;

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;
}

function Traces({ waveform, first, frame }: { waveform: Waveform; first: number; frame: TimeFrame }): ReactNode {
  const channels = waveform.channels.slice(first, first + CHANNELS_AT_ONCE);
  const known = (values: readonly (number | null)[]): number[] => values.filter((value) => value !== null);
  const centres = channels.map(({ min, max }) => (median(known(min)) + median(known(max))) / 2);
  const reaches = channels.map(({ max }, row) =>
    known(max)
      .map((value) => Math.abs(value - centres[row]))
      .sort((a, b) => a - b),
  );
  const spacing = Number(
    (3 * median(reaches.map((sorted) => sorted[Math.floor(0.95 * sorted.length)] ?? 0)) || 1).toPrecision(1),
  );

  function paint(plot: uPlot): void {
    const { ctx, bbox } = plot;
    const x = (bin: number): number =>
      plot.valToPos(Date.parse(waveform.from as string) + bin * waveform.binSeconds * 1000, 'x', true);
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.clip();
    ctx.beginPath();
    channels.forEach(({ min, max }, row) => {
      const y = (value: number): number => plot.valToPos(row - (value - centres[row]) / spacing, 'y', true);
      min.forEach((least, bin) => {
        if (least === null) return;
        ctx[min[bin - 1] == null ? 'moveTo' : 'lineTo'](x(bin), y(least));
        ctx.lineTo(x(bin), y(max[bin] ?? least));
      });
    });
    Object.assign(ctx, { strokeStyle: INK, lineWidth: 0.75 }).stroke();
    ctx.restore();
  }

  const names = axis('Channel', {
    splits: channels.map((_, row) => row),
    values: channels.map(({ name }) => name.slice(0, 10)),
    grid: { show: false },
  });
  const shared = timeOptions(frame, names, { dir: -1, range: [-0.7, channels.length - 0.3] });
  const options = {
    ...shared,
    height: 90 + 36 * channels.length,
    legend: { show: false },
    series: [{}, { paths: () => null, points: { show: false } }],
    hooks: { ...shared.hooks, draw: [paint] },
  };
  const units = [...new Set(channels.map(({ unit }) => unit ?? 'unknown units'))].join(' or ');
  return (
    <figure className="timed">
      <figcaption>
        EEG{' '}
        <small className="muted">
          {spacing} {units.replace('uV', 'µV')} between rows
        </small>
      </figcaption>
      <Plot
        drawing={{ options, data: [[frame.range.from], [0]] }}
        label={`EEG traces of ${channels.length} channels`}
      />
    </figure>
  );
}

export function EegPanel({ code, frame }: { code: string; frame: TimeFrame }): ReactNode {
  const [params, change] = useUrlState();
  const enabled = frame.range.to - frame.range.from <= LONGEST;
  const result = useGraphql(WAVEFORM, { code, ...rangeParams(frame.range) }, { keepLast: true, enabled });
  if (!enabled) return <Empty>Zoom in to {LONGEST / HOUR} hours or less to see the EEG.</Empty>;
  return (
    <Loaded result={result}>
      {({ patient }) => {
        const waveform = patient?.waveform;
        if (!waveform?.channels.length) return <Empty>No EEG in this range.</Empty>;
        const groups = waveform.channels.flatMap(({ name }, index) =>
          index % CHANNELS_AT_ONCE ? [] : [[String(index), `From ${name}`] as const],
        );
        const first = groups.find(([index]) => index === params.get('channel'))?.[0] ?? '0';
        return (
          <>
            {groups.length > 1 && (
              <div className="controls">
                <Choice label="Channels" value={first} options={groups} onChange={(channel) => change({ channel })} />
              </div>
            )}
            <Traces waveform={waveform} first={Number(first)} frame={frame} />
          </>
        );
      }}
    </Loaded>
  );
}
