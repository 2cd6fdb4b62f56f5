import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { brainVisionFiles } from '../../formats/support/brainVisionFiles.js';
import { edfBytes } from '../../formats/support/edfBytes.js';
import { writeFiles } from '../../formats/support/readFiles.js';
import { testApi } from '../../support/openApi.js';
import { testServer } from '../../support/testServer.js';

async function upload(caller, query, files) {
  const body = new FormData();
  for (const [name, content] of Object.entries(files)) body.append('file', new Blob([content]), name);
  const response = await caller.fetch(`/import?${query}`, { method: 'POST', body });
  return { status: response.status, ...(await response.json()) };
}

const uploadsLeft = ({ api }) =>
  readdirSync(join(api.folder, 'tmp'), { recursive: true }).filter((name) => /files|manifest/.test(name));
const DIARY = 'onset\n2021-03-04 10:00';

describe('POST /import', () => {
  it('imports related files as a job, and gives no file name back or to the database', async () => {
    const server = await testServer();
    const files = {
      'ward/Smith_John.edf': 'broken',
      ...Object.fromEntries(Object.entries(brainVisionFiles()).map(([name, content]) => [`ward/${name}`, content])),
    };
    const { status, job, report } = await upload(server, 'patient=p1&cohort=c', files);
    expect([status, job.state, report.imported, report.refused]).toEqual([200, 'READY', 1, 1]);
    const { job: polled } = await server.query(
      `{ job(id: "${job.id}") { importReport { entries { fileNumber status patient error { code } } } } }`,
    );
    expect(polled.importReport.entries.map(Object.values)).toEqual([
      [2, 'IMPORTED', 'p1', null],
      [1, 'REFUSED', null, { code: 'BAD_FILE' }],
    ]);
    expect(JSON.stringify(await server.api.store.db.job.findMany())).not.toMatch(/Smith|ward/);

    const raw = await server.fetch('/import?name=p2.csv&column=time=Wann&dateOrder=dmy&dryRun=true', {
      method: 'POST',
      body: 'x,Wann\na,03/04/2021',
    });
    expect((await raw.json()).report).toMatchObject({ dryRun: true, entries: [{ patient: 'p2', seizures: 1 }] });
    expect([(await server.query('{ patients { totalCount } }')).patients.totalCount, uploadsLeft(server)]).toEqual([
      1,
      [],
    ]);
  });

  it('refuses bad requests, and keeps nothing of them', async () => {
    const server = await testServer({ settings: { PRODROME_MAX_UPLOAD_MB: '1' } });
    const post = async (query, init) => (await server.fetch(`/import?${query}`, { method: 'POST', ...init })).status;
    expect((await upload(server, '', { 'a.csv': DIARY, '../b.csv': DIARY })).errors[0].message).toMatch(
      /File 2 needs a name, or a relative path/,
    );
    expect((await upload(server, 'cohrt=c', { 'a.csv': DIARY })).errors[0].message).toMatch(/cohrt/);
    expect(await post('', { body: DIARY })).toBe(400);
    const cut = '--x\r\nContent-Disposition: form-data; name="f"; filename="a.csv"\r\n\r\nonset';
    expect(await post('', { body: cut, headers: { 'content-type': 'multipart/form-data; boundary=x' } })).toBe(400);
    expect(await post('name=a.edf', { body: new Blob([Buffer.alloc(2 ** 20 + 1)]).stream(), duplex: 'half' })).toBe(
      413,
    );
    expect([(await server.query('{ patients { totalCount } }')).patients.totalCount, uploadsLeft(server)]).toEqual([
      0,
      [],
    ]);
  });

  it('keeps a curator to their cohorts', async () => {
    const server = await testServer();
    await upload(server, 'cohort=theirs', { 'other.csv': DIARY });
    const [analyst, curator, admin] = [
      await server.withKey('analyst'),
      await server.withKey('curator', ['mine']),
      await server.withKey('admin'),
    ];
    expect((await upload(analyst, '', { 'new.csv': DIARY })).status).toBe(403);
    expect((await upload(curator, 'cohort=theirs', { 'new.csv': DIARY })).status).toBe(403);
    for (const query of ['dryRun=true', '']) {
      const { report } = await upload(curator, query, {
        'other.csv': DIARY,
        'both.csv': 'patient,onset\nhalf,2021-03-04\nother,2021-03-05',
        'new.csv': DIARY,
      });
      expect(report).toMatchObject({ patients: ['new'], refused: 2, unchanged: 0 });
    }
    const { patients } = await admin.query('{ patients { nodes { code cohorts { name } seizures { totalCount } } } }');
    expect(
      patients.nodes.map(({ code, cohorts, seizures }) => [code, cohorts[0].name, cohorts.length, seizures.totalCount]),
    ).toEqual([
      ['new', 'mine', 1, 1],
      ['other', 'theirs', 1, 1],
    ]);
  });
});

describe('importStart', () => {
  const START =
    'mutation ($paths: [String!]!) { importStart(paths: $paths, options: { dateOrder: DMY }) { userErrors { code message } job { importReport { patients refused } } } }';

  it('reads under the import root only, with links resolved', async () => {
    const folder = writeFiles({
      'outside/secret.edf': edfBytes(),
      'root-2/near.edf': edfBytes(),
      'root/ward/a.csv': 'onset\n03/04/2021',
      'root/ward/b.edf': { linkTo: '../../outside/secret.edf' },
      'root/ward/loop': { linkTo: '..' },
      'root/ward/out': { linkTo: '../../outside' },
    });
    const api = await testApi({ settings: { PRODROME_IMPORT_ROOT: join(folder, 'root') } });
    const start = async (path) => (await api.query(START, { paths: [path] })).importStart;
    expect((await start('ward')).job.importReport).toEqual({ patients: ['a'], refused: 1 });
    const absent = await start('ward/nothing.edf');
    expect(absent.userErrors[0].code).toBe('NOT_FOUND');
    for (const path of [
      '../outside',
      '../root-2',
      join(folder, 'outside'),
      'ward/b.edf',
      'ward/out/secret.edf',
      'a\0b',
    ])
      expect(await start(path)).toEqual(absent);
  });

  it('is refused without a root', async () => {
    const { importStart } = await (await testApi()).query(START, { paths: ['.'] });
    expect(importStart.userErrors).toMatchObject([{ code: 'FORBIDDEN' }]);
  });
});
