import { once } from 'node:events';
import { connect } from 'node:net';
import { afterEach, expect, test } from 'vitest';
import { threadFaults } from '../faults/support/threads.js';
import { bodyOfLength, JSON_TYPE, send } from './support/http.js';
import { aliases, codesOf, expectOverLimit, expectServing, times } from './support/results.js';
import { eventually, serverForTest, sharedServer } from './support/servers.js';

const server = sharedServer();
afterEach(() => expectServing(server));

const SCENARIOS = 'query ($list: [ScenarioInput!]!)';
const LONG = 'x'.repeat(4e6);

test('thousands of aliases are answered', async () => {
  const design = (n) =>
    `design(procedure: OPTIMAL_NESTED, prevalence: 0.05, populationSize: ${n + 1}) { id }`;
  const designs = Object.values(await server.data(`{ ${aliases(5000, design)} }`));
  expect(new Set(designs.map(({ id }) => id)).size).toBe(5000);
});

test('a long key comes back, until its copies pass the 100 MB that a response may have', async () => {
  const query = (copies) => `${SCENARIOS} { comparisons(scenarios: $list) { ${aliases(copies, 'key')} } }`;
  // Reading the key counts as four copies.
  const list = [{ key: 'k'.repeat(2 ** 20), prevalence: 0.1 }];
  expect((await server.data(query(95), { list })).comparisons[0].a94 === list[0].key).toBe(true);
  expectOverLimit(await server.graphql(query(96), { list }), /response's estimated size .* 104,857,600/);
});

test('each of 10,000 bad scenarios gets its error, and a million errors are refused', async () => {
  const list = times(10_000, () => ({ prevalence: 5 }));
  const query = (copies) =>
    `${SCENARIOS} { comparisons(scenarios: $list) { ${aliases(copies, 'comparison { id }')} } }`;
  const result = await server.graphql(query(1), { list });
  expect([codesOf(result), result.errors.length]).toEqual([['BAD_USER_INPUT'], 10_000]);
  expectOverLimit(await server.graphql(query(100), { list }), /response/);
});

test('aliases of a wide selection under a long list are refused', async () => {
  const list = times(10_000, () => ({ prevalence: 0.1 }));
  const fields = `comparison { designs { ${aliases(5000, 'savings')} } }`;
  expectOverLimit(
    await server.graphql(`${SCENARIOS} { comparisons(scenarios: $list) { ${fields} } }`, { list }),
    /response/,
  );
});

test('a long variable is paid for at every use', async () => {
  const inputs = ['HIERARCHICAL', 0.1, null, null, null, { stages: [[70_000], Array(70_000).fill(1)] }];
  const id = `design_${Buffer.from(JSON.stringify(inputs)).toString('base64url')}`;
  const nodes = `query ($id: ID!) { ${aliases(4000, 'node(id: $id) { id }')} }`;
  expectOverLimit(await server.graphql(nodes, { id }), /response/);
  const worklists = `query ($list: [SampleInput!]!) { ${aliases(4000, 'worklist(samples: $list) { expectedTests }')} }`;
  expectOverLimit(await server.graphql(worklists, { list: [{ id: LONG, risk: 0.1 }] }), /response/);
});

const BY_NAME = 'query ($name: ProcedureName!) { procedure(name: $name) { title } }';
const BY_ASSAY = 'query ($assay: AssayInput) { comparison(prevalence: 0.1, assay: $assay) { id } }';

test.for([
  ['a long enum variable', { query: BY_NAME, variables: { name: LONG } }],
  ['long text within an enum variable', { query: BY_NAME, variables: { name: [LONG] } }],
  ['a long enum literal', { query: `{ procedure(name: "${LONG}") { title } }` }],
  ['a long operation name', { query: '{ __typename }', operationName: LONG }],
  ['a long unknown field', { query: BY_ASSAY, variables: { assay: { [LONG]: 1 } } }],
  [
    'many unknown fields beside a long one',
    { query: BY_ASSAY, variables: { assay: Object.fromEntries(times(60, (n) => [`k${n}`, n ? 1 : LONG])) } },
  ],
  ['many wrong values', { query: BY_ASSAY, variables: { assay: { sensitivity: Array(100).fill('high') } } }],
  ['many errors after many lines', { query: `${'\n'.repeat(4e6)}{ ${aliases(200, 'nothing')} }` }],
])('%s gets a short and clear refusal', async ([, body]) => {
  const response = await server.post(body);
  const text = await response.text();
  expect(text.length).toBeLessThan(10_000);
  expect(response.status).toBeGreaterThanOrEqual(400);
  expect(codesOf(JSON.parse(text))).not.toContain('INTERNAL_SERVER_ERROR');
});

test('of many large bodies at once, some are answered and the rest are told to try again', async () => {
  const body = Buffer.from(bodyOfLength(2 ** 24));
  const responses = await Promise.all(
    times(24, (n) => {
      const headers = { ...JSON_TYPE, ...(n % 4 === 0 && { 'transfer-encoding': 'chunked' }) };
      return send(`${server.url}/graphql`, { method: 'POST', headers, body });
    }),
  );
  expect(new Set(responses.map(({ status }) => status))).toEqual(new Set([200, 503]));
  for (const { headers, text } of responses.filter(({ status }) => status === 503))
    expect([headers['retry-after'], codesOf(JSON.parse(text))]).toEqual(['1', ['OVERLOADED']]);
  await eventually(async () => (await server.post(null, { body })).status).toBe(200);
});

test('long queries are not kept after their answers', async () => {
  const small = await serverForTest({ NODE_OPTIONS: '--max-old-space-size=128' });
  // With one such sign in it, a text takes two bytes for each character.
  for (let n = 0; n < 50; n++) await small.data(`{ a${n}: __typename } #€\n`.padEnd(1e6));
});

test('a client that sends requests back to back and leaves holds no memory afterwards', async () => {
  const threads = threadFaults();
  threads.set('hold');
  const own = await serverForTest({ ...threads.env, MAX_RESPONSE_BYTES: '10MB' });
  const message = (prevalence, length) => {
    const query = `{ design(procedure: OPTIMAL_NESTED, prevalence: ${prevalence}, populationSize: 4000000) { id } }`;
    const body = JSON.stringify({ query }).padEnd(length);
    return `POST /graphql HTTP/1.1\r\nhost: localhost\r\ncontent-type: application/json\r\ncontent-length: ${body.length}\r\n\r\n${body}`;
  };
  const socket = connect(Number(new URL(own.url).port), '127.0.0.1');
  socket.write(message(1e-6, 0) + message(2e-6, 1.5e6));
  const large = async () => (await own.post(null, { body: bodyOfLength(1.5e6) })).status;
  await eventually(() => own.metric('poolwise_workers_busy')).toBe(2);
  expect(await large()).toBe(503);

  await once(socket.destroy(), 'close');
  await eventually(large).toBe(200);
  await eventually(() => own.metric('poolwise_workers_busy')).toBe(0);
});
