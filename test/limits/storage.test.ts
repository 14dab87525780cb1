import { expect, test } from 'vitest';
import { askTable, NO_MEMORY, writesDone } from '../faults/support/answers.js';
import { workbookParts, zip } from '../files/xlsx.js';
import { createDatabase, query } from '../support/postgres.js';
import { expectOverLimit, times } from './support/results.js';
import { eventually, serverForTest, sharedServer } from './support/servers.js';

const MB = 2 ** 20;
let url;
const server = sharedServer(async () => ({
  ...NO_MEMORY,
  DATABASE_URL: (url = await createDatabase()),
  STORE_MAX_BYTES: '1MB',
  JOB_MAX_BYTES: '1MB',
  MAX_UNZIPPED_BYTES: '1MB',
  MAX_GRID_ROWS: '10000',
}));

/** Some 650 kB on disk. */
const start = (from) => `mutation { startGrid(
  prevalenceRange: { from: ${from}, to: ${from + 0.01}, count: 100 }, populationSizes: [${times(120, (n) => n + 1)}]
) { id status grid { id } } }`;

test('the store evicts the oldest tables to keep to its budget, and a job is refused once its own is full', async () => {
  await eventually(async () => (await server.data(start(0.1))).startGrid.status).toBe('DONE');
  const { id, grid } = (await server.data(start(0.1))).startGrid;
  expectOverLimit(await server.graphql(start(0.2)), /deleteGrid/);

  for (const prevalence of times(8, (n) => (n + 1) / 1e4)) {
    await askTable(server, prevalence, 20_000);
    await writesDone(server);
  }
  const [{ bytes }] = await query(url, 'SELECT sum(octet_length(data))::int AS bytes FROM table_blocks');
  expect(bytes).toBeLessThanOrEqual(MB);
  expect(await server.metric('poolwise_store_bytes')).toBeGreaterThanOrEqual(bytes);
  await eventually(() => askTable(server, 0.0008, 20_000)).toBe('store');
  expect(await askTable(server, 0.0001, 20_000)).toBe('computed');
  expect(await query(url, 'SELECT count(*)::int FROM grid_rows')).toEqual([{ count: 48_000 }]);

  const page = (limit) =>
    `{ node(id: "${grid.id}") { ... on ComparisonGrid { rows(limit: ${limit}) { isBest } } } }`;
  expect((await server.data(page(10_000))).node.rows).toHaveLength(10_000);
  expectOverLimit(await server.graphql(page(10_001)), /Page with offset and limit/);

  await server.data(`mutation { deleteGrid(id: "${id}") }`);
  expect((await server.data(start(0.2))).startGrid.status).toBe('QUEUED');
});

test('a workbook may unzip to no more than its limit', async () => {
  const upload = (padding) => {
    const parts = workbookParts({ Samples: [['id'], ['A'], ['B']] });
    const sheet = Object.keys(parts).find((path) => /worksheets\/[^/]+$/.test(path));
    parts[sheet] = parts[sheet].replace(/<\/\w*:?sheetData>/, (end) => ' '.repeat(padding) + end);
    return fetch(`${server.url}/worklist?prevalence=0.1`, { method: 'POST', body: zip(parts) });
  };
  expect((await upload(MB - 10_000)).status).toBe(200);
  expectOverLimit(await (await upload(MB)).json(), /./);
});

test('memory keeps to its budget, with the latest tables in it', async () => {
  const own = await serverForTest({ MEMORY_MAX_BYTES: '1MB' });
  for (const prevalence of times(8, (n) => (n + 1) / 1e4)) await askTable(own, prevalence, 20_000);
  expect(await own.metric('poolwise_memory_cache_bytes')).toBeLessThanOrEqual(MB);
  expect(await askTable(own, 0.0008, 20_000)).toBe('memory');
  expect(await askTable(own, 0.0001, 20_000)).toBe('computed');
});
