import { getIntrospectionQuery } from 'graphql';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { simulateCounts } from '../../src/simulation/simulateCounts.js';
import { firstOver, openServer, testServer } from '../support/testServer.js';

const times = (count, text) => Array.from({ length: count }, (_, index) => text(index)).join(' ');
const cycle = (rounds, first) =>
  `{ patient(code: "p") { ${times(rounds, () => `seizures(first: ${first}) { nodes { patient {`)} code ${'} } } '.repeat(rounds)} } }`;
const doubling = `{ ...F0 } ${times(30, (n) => `fragment F${n} on Query { ...F${n + 1} ...F${n + 1} }`)}`;

let server;
beforeAll(async () => {
  const settings = { PRODROME_MAX_BODY_MB: '1', PRODROME_MAX_RESULT_FIELDS: '500', PRODROME_MAX_QUEUED_JOBS: '2' };
  server = await openServer({ settings });
  await server.api.add(simulateCounts({ code: 'p', seed: 1, days: 100 }), 'c');
});
afterAll(() => server.close());

describe.each([
  ['HTTP', (query, variables) => server.respond(query, variables)],
  ['WebSocket', (query, variables) => firstOver(server.socket(), query, variables)],
])('over %s', (_, send) => {
  it.each([
    ['depth', cycle(7, 1), /depth limit of 20/],
    ['depth that would overflow the parser', `${'{a'.repeat(20_000)}${'}'.repeat(20_000)}`, /depth limit/],
    ['aliases', `{ ${times(301, (n) => `a${n}: __typename`)} }`, /limit of 300 aliases/],
    ['repeats of a field', `{ ${times(5000, () => '__typename')} }`, /300 aliases, or repeats/],
    ['fragments that double', doubling, /limit of 10000 fields/],
    ['cost', cycle(3, 10_000), /cost limit/],
    ['cost given by a default', `query ($n: Int = 10000) ${cycle(3, '$n')}`, /cost limit/],
    ['result size', cycle(2, 100), /result size limit of 500/],
  ])('a refusal names the limit on %s', async (_name, query, message) => {
    const { data, errors } = await send(query);
    expect(data ?? null).toBeNull();
    expect(errors).toMatchObject([{ message: expect.stringMatching(message), extensions: { code: 'LIMIT_EXCEEDED' } }]);
  });

  it('names the limit on page size, and counts the cost of variables', async () => {
    expect((await send('{ patients(first: 10001) { totalCount } }')).errors[0].message).toMatch(/page size limit/);
    expect((await send(`query ($n: Int) ${cycle(3, '$n')}`, { n: 10_000 })).errors[0].message).toMatch(/cost limit/);
  });

  it('names the limit on the body', async () => {
    const { errors, reason } = await send('{ __typename }', { padding: 'x'.repeat(1.1 * 2 ** 20) });
    expect(errors?.[0].message ?? reason).toMatch(/size limit of 1 MB/);
  });

  it('leaves room for introspection and for every seizure of every patient', async () => {
    expect((await send(getIntrospectionQuery())).errors).toBeUndefined();
    const all = '{ patients(first: 10000) { nodes { seizures(first: 10000) { nodes { onset offset } } } } }';
    expect((await send(all)).errors).toBeUndefined();
  });

  it('reports a cycle of fragments and bad syntax as such', async () => {
    expect((await send('{ ...A } fragment A on Query { ...A }')).errors[0].message).toMatch(/within itself/);
    expect((await send('{ patient(')).errors[0].message).toMatch(/Syntax Error/);
  });
});

it.each([
  ['{"query":', 'application/json', 400],
  ['[]', 'application/json', 400],
  ['{ __typename }', 'text/plain', 400],
  ['{}', 'application/json; charset=klingon', 415],
])('answers the body %s as %s with JSON and status %d', async (body, type, status) => {
  const response = await server.fetch('/graphql', { method: 'POST', headers: { 'content-type': type }, body });
  expect(response.status).toBe(status);
  expect((await response.json()).errors[0].message).not.toMatch(/node_modules/);
});

it('refuses jobs past the limit of a key, and queues none of them', async () => {
  const analyst = await server.withKey('analyst');
  const { errors } = await analyst.respond(`{ cohort(name: "c") { comparison(protocol: { preset: "daily" },
    specs: [{ method: "base-rate" }, { method: "moving-average" }, { method: "hour-of-day" }]) { state } } }`);
  expect(errors[0].message).toMatch(/limit of 2 queued jobs/);
  expect(await server.api.store.db.job.count()).toBe(0);
});

it('counts the rate of a key over two servers and both transports, and anew each minute', async () => {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.UTC(2030, 0, 1, 0, 0, 45) });
  onTestFinished(() => void vi.useRealTimers());
  const settings = { PRODROME_MAX_REQUESTS_PER_MINUTE: '4' };
  const one = await testServer({ settings });
  const two = await testServer({ settings, folder: one.api.folder });
  const caller = await one.withKey('viewer');
  const callers = [caller, two.as(caller.token)];
  const responses = await Promise.all([0, 1, 0, 1, 0, 1].map((index) => callers[index].post('{ __typename }')));
  expect(responses.map(({ status }) => status).sort()).toEqual([200, 200, 200, 200, 429, 429]);
  expect(responses.find(({ status }) => status === 429).headers.get('retry-after')).toBe('15');
  expect((await firstOver(caller.socket(), '{ __typename }')).errors[0].message).toMatch(/limit of 4 a minute/);
  expect((await (await one.withKey('viewer')).post('{ __typename }')).status).toBe(200);
  vi.setSystemTime(Date.UTC(2030, 0, 1, 0, 1));
  expect((await caller.post('{ __typename }')).status).toBe(200);
});
