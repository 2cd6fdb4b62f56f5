import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { useHoldsRole } from '../../api/roles';
import { Heading } from '../../components/Heading';
import { Empty, Problem } from '../../components/Loaded';
import { plural } from '../../format';
import { useUrlState } from '../../useUrlState';
import { chosenFiles, droppedFiles, type NamedFile } from './droppedFiles';
import { ImportReport } from './ImportReport';
import { upload } from './upload';

function DropZone({
  files,
  onFiles,
}: {
  files: readonly NamedFile[];
  onFiles: (files: NamedFile[]) => void;
}): ReactNode {
  const megabytes = files.reduce((sum, { file }) => sum + file.size, 0) / 1e6;
  return (
    <label
      className="drop"
      onDragOver={(event) => event.preventDefault()}
      onDrop={(event) => {
        event.preventDefault();
        void droppedFiles(event.dataTransfer).then(onFiles);
      }}
    >
      <strong>
        {files.length > 0
          ? `${plural(files.length, 'file')}, ${megabytes.toFixed(1)} MB`
          : 'Drop files or folders here, or choose files'}
      </strong>
      <span className="muted">
        EDF, BDF, BrainVision, BIDS, .mat clips, count tables, diaries, patient lists or forecasts
      </span>
      <input type="file" multiple aria-label="Files" onChange={(event) => onFiles(chosenFiles(event.target.files))} />
    </label>
  );
}

export function ImportView(): ReactNode {
  const [params, change] = useUrlState();
  const [files, setFiles] = useState<NamedFile[]>([]);
  const [sent, setSent] = useState(0);
  const send = useMutation({
    mutationFn: async (options: Record<string, string>) => ({
      job: await upload(files, options, setSent),
      paths: files.map(({ path }) => path),
    }),
    onSuccess: ({ job }) => change({ job }),
  });
  const job = params.get('job');
  if (!useHoldsRole('CURATOR')) return <Empty>Importing needs the role curator.</Empty>;
  return (
    <>
      <Heading title="Import" />
      <form
        onSubmit={(event) => {
          event.preventDefault();
          const given = [...new FormData(event.currentTarget, (event.nativeEvent as SubmitEvent).submitter)];
          send.mutate(
            Object.fromEntries(given.map(([name, value]) => [name, String(value).trim()]).filter(([, value]) => value)),
          );
        }}
      >
        <DropZone files={files} onFiles={setFiles} />
        <div className="controls">
          <label>
            Cohort
            <input name="cohort" placeholder="None" />
          </label>
          <label>
            Patient code
            <input name="patient" placeholder="From the files" />
          </label>
          <label>
            Time zone
            <input name="timeZone" list="zones" placeholder="The patient's, else UTC" />
          </label>
          <datalist id="zones">
            {Intl.supportedValuesOf('timeZone').map((zone) => (
              <option key={zone} value={zone} />
            ))}
          </datalist>
          <label>
            Dates such as 03/04
            <select name="dateOrder">
              <option value="">Detect</option>
              <option value="dmy">Day first</option>
              <option value="mdy">Month first</option>
            </select>
          </label>
          <button disabled={files.length === 0 || send.isPending}>Import</button>
          <button className="outline" name="dryRun" value="true" disabled={files.length === 0 || send.isPending}>
            Check only
          </button>
        </div>
        <p className="muted">
          Without a patient code, a lone file's name becomes the code. Give one if the name could identify a person.
        </p>
      </form>
      {send.isPending && <progress aria-label="Uploading" value={sent} />}
      <Problem error={send.error} />
      {job && !send.isPending && <ImportReport id={job} paths={send.data?.job === job ? send.data.paths : []} />}
    </>
  );
}
