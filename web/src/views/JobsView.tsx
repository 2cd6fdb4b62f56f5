import type { ReactNode } from 'react';
import { isUnderWay, useGraphql } from '../api/useGraphql';
import { CancelButton } from '../components/CancelButton';
import { Choice } from '../components/Choice';
import { Heading } from '../components/Heading';
import { PatientLink } from '../components/labels';
import { Empty, Loaded } from '../components/Loaded';
import { Status } from '../components/Status';
import { Table } from '../components/Table';
import { formatAge } from '../format';
import { graphql } from '../generated';
import type { State } from '../generated/graphql';
import { useUrlState } from '../useUrlState';

const JOBS = graphql(`
  query Jobs($states: [State!]) {
    jobs(first: 100, states: $states) {
      nodes {
        id
        step
        state
        progress
        message
        createdAt
        patient {
          code
          simulated
        }
      }
    }
  }
`);

const SHOWN: Record<string, State[]> = { active: ['QUEUED', 'RUNNING'], failed: ['FAILED'] };

export function JobsView(): ReactNode {
  const [params, change] = useUrlState();
  const show = params.get('show') ?? '';
  const result = useGraphql(JOBS, { states: SHOWN[show] }, { pollWhile: () => true });
  return (
    <>
      <Heading title="Jobs" />
      <div className="controls">
        <Choice
          label="Show"
          value={show}
          options={[
            ['', 'The latest'],
            ['active', 'Under way'],
            ['failed', 'Failed'],
          ]}
          onChange={(value) => change({ show: value })}
        />
      </div>
      <Loaded result={result}>
        {({ jobs }) =>
          jobs.nodes.length === 0 ? (
            <Empty>No jobs. Imports and results that are not stored yet appear here.</Empty>
          ) : (
            <Table
              label="Jobs"
              titles={['Work', 'Patient', 'Asked for', 'State', 'Message', 'Action']}
              rows={jobs.nodes.map((job) => ({
                key: job.id,
                cells: [
                  job.step,
                  job.patient && <PatientLink patient={job.patient} />,
                  formatAge(job.createdAt),
                  job.state === 'READY' ? 'Done' : <Status of={{ state: job.state, job }} />,
                  job.message,
                  isUnderWay(job.state) && <CancelButton id={job.id} />,
                ],
              }))}
            />
          )
        }
      </Loaded>
    </>
  );
}
