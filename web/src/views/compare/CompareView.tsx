import { type ReactNode, useState } from 'react';
import { Link } from 'react-router';
import { useCatalogue } from '../../api/useCatalogue';
import { Choice } from '../../components/Choice';
import { Heading } from '../../components/Heading';
import { Empty, Loaded } from '../../components/Loaded';
import { metricName } from '../../format';
import type { CatalogueQuery, Metric } from '../../generated/graphql';
import { useUrlState } from '../../useUrlState';
import { Comparison } from './Comparison';

const NEEDS = {
  seizures: 'From seizure times, and counts where there are any',
  counts: 'From counts',
  eeg: 'From EEG',
};

function Chooser({ catalogue }: { catalogue: CatalogueQuery }): ReactNode {
  const [params, change] = useUrlState();
  // Choices start work, so they reach the URL only when submitted.
  const [cohort, setCohort] = useState(params.get('cohort') ?? catalogue.cohorts[0].name);
  const [protocol, setProtocol] = useState(params.get('protocol') ?? 'daily');
  const [methods, setMethods] = useState(
    params.get('methods')?.split(',') ?? ['base-rate', 'counts-logistic', 'cohort-ensemble'],
  );
  const toggle = (name: string): void =>
    setMethods(methods.includes(name) ? methods.filter((other) => other !== name) : [...methods, name]);
  const metrics = catalogue.metrics?.enumValues?.map(({ name }) => [name, metricName(name)] as const) ?? [];
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        change({ cohort, protocol, methods: methods.join(), sort: null, descending: null, stopped: null });
      }}
    >
      {Object.entries(NEEDS).map(([needs, legend]) => {
        const group = catalogue.methods.filter((method) => method.needs === needs);
        return (
          group.length > 0 && (
            <fieldset key={needs} className="options">
              <legend>{legend}</legend>
              {group.map(({ name, description }) => (
                <label key={name} title={description}>
                  <input type="checkbox" checked={methods.includes(name)} onChange={() => toggle(name)} />
                  {name}
                </label>
              ))}
            </fieldset>
          )
        );
      })}
      <div className="controls">
        <Choice
          label="Cohort"
          value={cohort}
          options={catalogue.cohorts.map(({ name }) => name)}
          onChange={setCohort}
        />
        <Choice
          label="Protocol"
          value={protocol}
          options={catalogue.protocolPresets.map(({ name }) => name)}
          onChange={setProtocol}
        />
        <Choice
          label="Metric"
          value={params.get('metric') ?? 'ROC_AUC'}
          options={metrics}
          onChange={(metric) => change({ metric })}
        />
        <button disabled={methods.length === 0}>Compare</button>
      </div>
      <p className="muted">{catalogue.protocolPresets.find(({ name }) => name === protocol)?.description}</p>
    </form>
  );
}

export function CompareView(): ReactNode {
  const [params] = useUrlState();
  const [cohort, methods] = [params.get('cohort'), params.get('methods')];
  const specs = methods?.split(',').map((method) => ({ method }));
  return (
    <>
      <Heading title="Compare methods" />
      <Loaded result={useCatalogue()}>
        {(catalogue) =>
          catalogue.cohorts.length === 0 ? (
            <Empty>
              There is no cohort yet. <Link to="/import">Import files</Link> and name one.
            </Empty>
          ) : (
            <Chooser key={[cohort, methods, params.get('protocol')].join()} catalogue={catalogue} />
          )
        }
      </Loaded>
      {cohort && specs && (
        <Comparison
          choice={{
            cohort,
            specs,
            preset: params.get('protocol'),
            metric: (params.get('metric') ?? 'ROC_AUC') as Metric,
          }}
        />
      )}
    </>
  );
}
