import type { ReactNode } from 'react';
import { PatientLink, RiskBadge } from '../../components/labels';
import { SortHeader } from '../../components/SortHeader';
import { Status } from '../../components/Status';
import { dataKinds, formatAge, formatDate, formatHours, formatPercent, hasPassed, MISSING } from '../../format';
import { graphql } from '../../generated';
import type { PatientPageFragment } from '../../generated/graphql';

graphql(`
  fragment PatientPage on PatientConnection {
    totalCount
    pageInfo {
      hasNextPage
      endCursor
    }
    nodes {
      code
      simulated
      timeZone
      hasEeg
      hasCounts
      hasClips
      dataStart
      dataEnd
      coverage {
        hours
        share
      }
      seizures {
        totalCount
      }
      risk(wait: "200ms") {
        state
        reason
        job {
          progress
        }
        forecast {
          issuedAt
          to
          probability
          level
        }
        model {
          protocol {
            window
          }
        }
      }
    }
  }
`);

type Patient = PatientPageFragment['nodes'][number];

function Row({ patient }: { patient: Patient }): ReactNode {
  const { timeZone, dataStart, dataEnd, coverage, risk } = patient;
  const { forecast } = risk;
  return (
    <tr>
      <th scope="row">
        <PatientLink patient={patient} />
      </th>
      <td>{dataKinds(patient)}</td>
      <td title={timeZone}>
        {dataStart ? `${formatDate(dataStart, timeZone)} to ${formatDate(dataEnd, timeZone)}` : 'No clock'}
      </td>
      <td className="number">
        {dataStart ? (
          <>
            {formatHours(coverage.hours)} <span className="muted">({formatPercent(coverage.share)})</span>
          </>
        ) : (
          MISSING
        )}
      </td>
      <td className="number">{patient.seizures.totalCount.toLocaleString('en')}</td>
      <td>
        {forecast ? (
          <>
            <RiskBadge forecast={forecast} /> <span className="muted">in {risk.model?.protocol.window}</span>
          </>
        ) : (
          <Status of={risk} brief />
        )}
      </td>
      <td>
        {forecast && (
          <>
            {formatAge(forecast.issuedAt)} {hasPassed(forecast.to) && <span className="tag">expired</span>}
          </>
        )}
      </td>
    </tr>
  );
}

export function PatientTable({ patients }: { patients: readonly Patient[] }): ReactNode {
  return (
    <div className="overflow-auto">
      <table className="unbroken">
        <thead>
          <tr>
            <SortHeader name="CODE">Patient</SortHeader>
            <th scope="col">Data</th>
            <SortHeader name="DATA_END">Period</SortHeader>
            <th scope="col" className="number">
              Coverage
            </th>
            <SortHeader name="SEIZURE_COUNT" numeric>
              Seizures
            </SortHeader>
            <th scope="col">Latest risk</th>
            <th scope="col">Issued</th>
          </tr>
        </thead>
        <tbody>
          {patients.map((patient) => (
            <Row key={patient.code} patient={patient} />
          ))}
        </tbody>
      </table>
    </div>
  );
}
