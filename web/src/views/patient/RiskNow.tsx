import type { ReactNode } from 'react';
import { isUnderWay, useGraphql } from '../../api/useGraphql';
import { RankedBars } from '../../charts/RankedBars';
import { RiskBadge } from '../../components/labels';
import { Loaded } from '../../components/Loaded';
import { Status } from '../../components/Status';
import { formatAge, formatPercent, formatTime, hasPassed } from '../../format';
import { graphql } from '../../generated';

const RISK = graphql(`
  query LatestRisk($code: String!) {
    patient(code: $code) {
      risk(wait: "500ms") {
        state
        reason
        job {
          progress
        }
        forecast {
          issuedAt
          from
          to
          probability
          level
        }
        contributions {
          factor
          logOdds
        }
        model {
          baseRate
          method {
            name
          }
        }
      }
    }
  }
`);

export function RiskNow({ code, timeZone }: { code: string; timeZone: string }): ReactNode {
  const result = useGraphql(RISK, { code }, { pollWhile: ({ patient }) => isUnderWay(patient?.risk.state) });
  return (
    <section aria-label="Latest risk">
      <h2>Risk at the end of the data</h2>
      <Loaded result={result}>
        {({ patient }) => {
          if (!patient?.risk.forecast) return patient && <Status of={patient.risk} />;
          const { forecast, contributions, model } = patient.risk;
          const reasons = contributions
            ?.filter(({ factor }) => factor !== 'baseline')
            .map(({ factor, logOdds }) => ({ label: factor, value: logOdds }));
          return (
            <div className="pair">
              <div>
                <p className="headline">
                  <RiskBadge forecast={forecast} /> {hasPassed(forecast.to) && <span className="tag">expired</span>}
                </p>
                <p>
                  The chance of a seizure from {formatTime(forecast.from, timeZone)} to{' '}
                  {formatTime(forecast.to, timeZone)} ({timeZone}), against a usual {formatPercent(model?.baseRate)}.
                </p>
                <p className="muted">
                  Issued {formatAge(forecast.issuedAt)} by {model?.method.name}.
                </p>
              </div>
              {reasons && <RankedBars title="What raised or lowered it" unit="log odds" bars={reasons} />}
            </div>
          );
        }}
      </Loaded>
    </section>
  );
}
