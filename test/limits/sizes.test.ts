import { expect, test } from 'vitest';
import { createDatabase } from '../support/postgres.js';
import { aliases, expectOverLimit, times } from './support/results.js';
import { sharedServer } from './support/servers.js';

// Every limit here is at its default.
const server = sharedServer(async () => ({ DATABASE_URL: await createDatabase(), JOB_CONCURRENCY: '0' }));

const grid = (count, sizes) =>
  `prevalenceRange: { from: 0.01, to: 0.2, count: ${count} }, populationSizes: [${times(sizes, (n) => n + 1)}], procedures: [DORFMAN]`;

test('a population may have 2,000,000,000 samples', async () => {
  const query = (size) =>
    `{ comparison(prevalence: 0.05, populationSize: ${size}) { designs { populationSize } } }`;
  expect((await server.data(query(2e9))).comparison.designs).toEqual(Array(4).fill({ populationSize: 2e9 }));
  expectOverLimit(await server.graphql(query(2e9 + 1)), /populationSize must be at most 2,000,000,000/);
  for (const field of [
    'comparisonGrid(prevalences: [0.05], populationSizes: [2000000001]) { id }',
    'robustness(upperBound: 0.1, truePrevalences: [0.05], populationSize: 2000000001) { poolSize }',
    'design(procedure: DORFMAN, prevalence: 1e-19) { poolSize }',
  ]) {
    expectOverLimit(await server.graphql(`{ ${field} }`), /2,000,000,000/);
  }
});

test('a table may have 5,000,000 rows', async () => {
  const query = (size) =>
    `{ design(procedure: OPTIMAL_NESTED, prevalence: 1e-6, populationSize: ${size}) { efficiency } }`;
  const { efficiency } = (await server.data(query(5e6))).design;
  expect(efficiency > 0.9 && efficiency <= 1).toBe(true);
  expectOverLimit(await server.graphql(query(5e6 + 1)), /5,000,001 rows, and the limit is 5,000,000/);
});

test('a grid may have 1,000,000 rows, and a larger one is pointed to startGrid', async () => {
  const { comparisonGrid } = await server.data(
    `{ comparisonGrid(${grid(1000, 1000)}) { rowCount columns { poolSize } } }`,
  );
  expect([comparisonGrid.rowCount, comparisonGrid.columns.poolSize.length]).toEqual([1e6, 1e6]);
  expectOverLimit(
    await server.graphql(`{ comparisonGrid(${grid(9901, 101)}) { rowCount } }`),
    /at most 1,000,000, but is 1,000,001.*startGrid/,
  );
});

test('a response may have 10,000,000 values of grids', async () => {
  const query = (more) =>
    `{ comparisonGrid(${grid(1000, 1000)}) { columns { ${aliases(10, 'poolSize')} } ${more} } }`;
  const { columns } = (await server.data(query(''))).comparisonGrid;
  expect(Object.values(columns).map((column) => column.length)).toEqual(Array(10).fill(1e6));
  expectOverLimit(await server.graphql(query('rows(limit: 1) { isBest }')), /10,000,000, but is 10,000,001/);
});

test('a job may have 50,000,000 rows', async () => {
  const start = (axes) => `mutation { startGrid(${axes}) { status } }`;
  expect(await server.data(start(grid(50_000, 1000)))).toEqual({ startGrid: { status: 'QUEUED' } });
  expectOverLimit(await server.graphql(start(grid(16_666_667, 3))), /50,000,000, but is 50,000,001/);
});

test('a request may have 10,000 scenarios, or as many representations', async () => {
  const scenario = (index) => ({ prevalence: 0.01 + index / 1e5, populationSize: 100 });
  for (const [query, item] of [
    [
      'query ($list: [ScenarioInput!]!) { all: comparisons(scenarios: $list) { comparison { id } } }',
      scenario,
    ],
    [
      'query ($list: [_Any!]!) { all: _entities(representations: $list) { __typename } }',
      (index) => ({ __typename: 'Comparison', ...scenario(index) }),
    ],
  ]) {
    expect((await server.data(query, { list: times(10_000, item) })).all).toHaveLength(10_000);
    expectOverLimit(await server.graphql(query, { list: times(10_001, item) }), /10,000, but is 10,001/);
  }
});

test('a batch may have 100 operations', async () => {
  const batch = (count) => server.post(times(count, (n) => ({ query: `{ a${n}: __typename }` })));
  expect(await (await batch(100)).json()).toEqual(times(100, (n) => ({ data: { [`a${n}`]: 'Query' } })));
  expectOverLimit(await (await batch(101)).json(), /at most 100, but is 101/);
});

const samples = (count) => times(count, (index) => ({ id: `S${index}`, risk: (1 + (index % 97)) / 1000 }));

test('a worklist may have 100,000 samples', async () => {
  const query = 'query ($samples: [SampleInput!]!) { worklist(samples: $samples) { pools { sampleIds } } }';
  const { pools } = (await server.data(query, { samples: samples(100_000) })).worklist;
  expect(new Set(pools.flatMap((pool) => pool.sampleIds)).size).toBe(100_000);
  expectOverLimit(await server.graphql(query, { samples: samples(100_001) }), /100,000, but is 100,001/);
});

test('a file may have 100,000 samples', async () => {
  const upload = (count) => {
    const body = ['id,risk', ...samples(count).map(({ id, risk }) => `${id},${risk}`)].join('\n');
    return fetch(`${server.url}/worklist`, { method: 'POST', body });
  };
  expect((await (await upload(100_000)).text()).trim().split('\n')).toHaveLength(100_001);
  const refused = await upload(100_001);
  expect(refused.status).toBe(413);
  expectOverLimit(await refused.json(), /100,000/);
});

test('a list may be read 10,000 entries at a time', async () => {
  const query = (limit) => `{ gridJobs(limit: ${limit}) { id } storedTables(limit: ${limit}) { bytes } }`;
  await server.data(query(10_000));
  const result = await server.graphql(query(10_001));
  expectOverLimit(result, /10,000, but is 10,001/);
  expect(result.errors).toHaveLength(2);
});
