import { type ReactNode } from 'react';
import { isUnderWay, useGraphql } from '../../api/useGraphql';
import { BarChart } from '../../charts/BarChart';
import { LineChart } from '../../charts/LineChart';
import { VERMILION } from '../../charts/palette';
import { Choice } from '../../components/Choice';
import { Empty, Loaded } from '../../components/Loaded';
import { Status } from '../../components/Status';
import { Table } from '../../components/Table';
import { formatNumber, formatPValue } from '../../format';
import { graphql } from '../../generated';
import type { CyclesQuery } from '../../generated/graphql';
import { useUrlState } from '../../useUrlState';

const CYCLES = graphql(`
  query Cycles($code: String!) {
    patient(code: $code) {
      cycles(wait: "500ms") {
        state
        reason
        job {
          progress
        }
        timeOfDay {
          histogram
        }
        series {
          name
          periodogram {
            periodDays
            power
            redNoise
            threshold
          }
          strongestMultiDay {
            periodDays
            pValue
            phaseLocking {
              value
              pValue
            }
          }
          cycles {
            periodDays
            pValue
            phaseLocking {
              value
              pValue
            }
          }
        }
      }
    }
  }
`);

type Series = NonNullable<NonNullable<CyclesQuery['patient']>['cycles']['series']>[number];

const HOURS = Array.from({ length: 24 }, (_, hour) => String(hour));

function Periodogram({ series: { name, periodogram } }: { series: Series }): ReactNode {
  const x = periodogram.map(({ periodDays }) => periodDays);
  const lines = [
    { label: 'Power', x, y: periodogram.map(({ power }) => power || null) },
    { label: 'Red noise', x, y: periodogram.map(({ redNoise }) => redNoise || null), isReference: true },
    {
      label: 'Significant above',
      x,
      y: periodogram.map(({ threshold }) => threshold ?? null),
      isReference: true,
      colour: VERMILION,
    },
  ];
  return (
    <LineChart
      title={`Periodogram of ${name}`}
      xTitle="Period (days)"
      yTitle="Power (white noise = 1)"
      lines={lines}
      logarithmic
    />
  );
}

function CycleTable({ series: { name, cycles: significant, strongestMultiDay } }: { series: Series }): ReactNode {
  const isListed = significant.some(({ periodDays }) => periodDays === strongestMultiDay?.periodDays);
  const cycles = strongestMultiDay && !isListed ? [...significant, strongestMultiDay] : significant;
  if (cycles.length === 0) return <Empty>No period of {name} stands above red noise.</Empty>;
  return (
    <Table
      label={`Cycles of ${name}`}
      titles={['Period (days)', 'p against red noise', 'Phase locking of seizures', 'Its p']}
      numeric
      rows={cycles.map(({ periodDays, pValue, phaseLocking }) => ({
        key: periodDays,
        cells: [
          formatNumber(periodDays, 1),
          pValue < 0.05 ? formatPValue(pValue) : `not significant (${formatPValue(pValue)})`,
          formatNumber(phaseLocking?.value, 2),
          formatPValue(phaseLocking?.pValue),
        ],
      }))}
    />
  );
}

export function Cycles({ code, timeZone }: { code: string; timeZone: string }): ReactNode {
  const [params, change] = useUrlState();
  const result = useGraphql(CYCLES, { code }, { pollWhile: ({ patient }) => isUnderWay(patient?.cycles.state) });
  return (
    <section aria-label="Cycles">
      <h2>
        Cycles{' '}
        <span className="tag" title="It looks back over the whole record, and feeds no forecast.">
          retrospective
        </span>
      </h2>
      <Loaded result={result}>
        {({ patient }) => {
          if (!patient?.cycles.series) return patient && <Status of={patient.cycles} />;
          const { timeOfDay, series: all } = patient.cycles;
          const series = all.find(({ name }) => name === params.get('series')) ?? all.at(0);
          return (
            <>
              {series && all.length > 1 && (
                <div className="controls">
                  <Choice
                    label="Series"
                    value={series.name}
                    options={all.map(({ name }) => name)}
                    onChange={(name) => change({ series: name })}
                  />
                </div>
              )}
              <div className="pair">
                {series && series.periodogram.length > 0 && <Periodogram series={series} />}
                {timeOfDay && (
                  <BarChart
                    title="Seizures by hour"
                    xTitle={`Hour of day (${timeZone})`}
                    yTitle="Seizures"
                    labels={HOURS}
                    series={[{ label: 'Seizures', values: timeOfDay.histogram }]}
                  />
                )}
              </div>
              {series && <CycleTable series={series} />}
            </>
          );
        }}
      </Loaded>
    </section>
  );
}
