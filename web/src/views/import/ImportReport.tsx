import type { ReactNode } from 'react';
import { isUnderWay, useGraphql } from '../../api/useGraphql';
import { CancelButton } from '../../components/CancelButton';
import { Facts } from '../../components/Facts';
import { PatientLink } from '../../components/labels';
import { Empty, Loaded } from '../../components/Loaded';
import { Status } from '../../components/Status';
import { Table } from '../../components/Table';
import { inWords } from '../../format';
import { graphql } from '../../generated';
import { FindingList } from '../patient/Findings';

const REPORT = graphql(`
  query ImportJob($id: ID!) {
    job(id: $id) {
      state
      progress
      message
      importReport {
        dryRun
        imported
        unchanged
        refused
        seizuresAdded
        entries {
          status
          fileNumber
          patient
          source
          summary
          seizures
          findings {
            code
            message
          }
          error {
            message
          }
        }
      }
    }
  }
`);

/** The server keeps no file names, so `paths` holds those that this tab sent. */
export function ImportReport({ id, paths }: { id: string; paths: readonly string[] }): ReactNode {
  return (
    <Loaded result={useGraphql(REPORT, { id }, { pollWhile: ({ job }) => isUnderWay(job?.state) })}>
      {({ job }) => {
        if (!job) return <Empty>There is no such import.</Empty>;
        if (!job.importReport) {
          return (
            <p role="status">
              <Status of={{ state: job.state, reason: job.message, job }} />{' '}
              {isUnderWay(job.state) && <CancelButton id={id} />}
            </p>
          );
        }
        const { dryRun, imported, unchanged, refused, seizuresAdded, entries } = job.importReport;
        return (
          <section aria-label="Import report">
            <h2>{dryRun ? 'Checked; nothing was stored' : 'Import report'}</h2>
            <Facts
              layout="figures"
              of={{
                [dryRun ? 'Would be imported' : 'Imported']: imported,
                'Already there': unchanged,
                Refused: refused,
                Seizures: seizuresAdded,
              }}
            />
            <Table
              label="Files"
              titles={['Patient', 'Source', 'Result', 'Seizures', 'Remarks']}
              rows={entries.map(({ status, fileNumber, patient, source, summary, seizures, findings, error }, key) => ({
                key,
                cells: [
                  patient && !dryRun && !error ? (
                    <PatientLink patient={{ code: patient, simulated: false }} />
                  ) : (
                    patient
                  ),
                  <>
                    {(fileNumber && paths[fileNumber - 1]) || source} <span className="muted">{summary}</span>
                  </>,
                  <span className={status === 'REFUSED' ? 'failed' : undefined}>
                    {dryRun && status === 'IMPORTED' ? 'Readable' : inWords(status)}
                  </span>,
                  seizures,
                  <>
                    {error?.message}
                    <FindingList findings={findings} />
                  </>,
                ],
              }))}
            />
          </section>
        );
      }}
    </Loaded>
  );
}
