import { writeFile } from 'node:fs/promises';
import { digest } from '../../core/digest.js';
import { stringifyTyped } from '../../core/typedJson.js';
import type { Donor, FitServices } from '../../models/Method.js';
import { readJson } from '../../store/readJson.js';
import { type StepContext, type Task, taskOf } from '../Task.js';
import { loadDonors } from './donors.js';
import type { Experiment } from './Experiment.js';

const stageStep = { name: 'stage', version: () => 1 };

export function checkpointFolder(task: Task): string {
  return `derived/${task.patientId}/checkpoints/${task.key}`;
}

export function fitServices(task: Task<Experiment>, context: StepContext, cut: number): FitServices {
  const { store } = context;
  const checkpointPath = (name: string): string => `${checkpointFolder(task)}/${digest(name)}.json`;
  let donors: Promise<Donor[]> | undefined;
  return {
    progress: (share, message) => context.progress(share, message),
    donors: (limit) => (donors ??= loadDonors(context, task.spec, limit)),
    loadCheckpoint: <T>(name: string) => readJson<T>(store, checkpointPath(name)).catch(() => null),

    async saveCheckpoint(name, value) {
      await store.folder.publish(checkpointPath(name), (path) => writeFile(path, stringifyTyped(value)));
    },

    async stage<T>(identity: unknown, compute: () => Promise<T>) {
      const spec = { identity, cut, protocol: task.spec.protocol, seed: task.spec.model.seed };
      const path = await context.ensure(taskOf<typeof spec, string>(stageStep, task, spec), {
        compute: async (stage) => stage.writeJson('stage', await compute()),
      });
      return readJson<T>(store, path);
    },
  };
}
