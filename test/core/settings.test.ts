import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readSettings, settingsSchema, unknownSettings } from '../../src/core/settings.js';
import { runCli } from '../support/commandLine.js';
import { PROJECT, tempFolder } from '../support/folders.js';

describe('settings', () => {
  it('stop a command at its start, with every bad one named, and no value shown', async () => {
    const env = { PRODROME_WORKERS: 'many', DATABASE_URL: 'mysql://me:secret@127.0.0.1/x' };
    const { code, stderr } = await runCli(tempFolder(), ['serve', '--port', '0'], { env });
    expect(code).toBe(1);
    expect(stderr).toMatch(/DATABASE_URL: it must start with postgresql.*PRODROME_WORKERS: .*\[BAD_SETTING\]/);
    expect(stderr).not.toContain('secret');
  });

  it('take an empty variable for an absent one', () => {
    expect(readSettings({ DATABASE_URL: '', PRODROME_DRAIN_SECONDS: '' })).toEqual(readSettings({}));
  });

  it('suggest the name that a misspelt variable meant', () => {
    expect(unknownSettings({ PRODROME_WORKER: '2', PRODROME_DATA: 'x', PATH: '' })).toEqual([
      expect.stringMatching(/^PRODROME_WORKER is not a setting.*PRODROME_WORKERS/),
    ]);
  });

  it('are all listed in docs/running.md, with their defaults', () => {
    const rows = readFileSync(join(PROJECT, 'docs/running.md'), 'utf8').matchAll(/^\| `([A-Z_]+)` +\|([^|]*)\|/gm);
    const listed = Object.fromEntries([...rows].map(([, name, value]) => [name, value.trim().replaceAll('`', '')]));
    const defaults = { ...settingsSchema.parse({}), PRODROME_WORKERS: 'the cores' };
    const names = Object.keys(settingsSchema.shape);
    expect(listed).toEqual(Object.fromEntries(names.map((name) => [name, String(defaults[name] ?? '')])));
  });
});
