import { describe, expect, onTestFinished, test } from 'vitest';
import { askTable } from '../faults/support/answers.js';
import { threadFaults } from '../faults/support/threads.js';
import { createDatabase } from '../support/postgres.js';
import { startProxy } from '../support/proxy.js';
import { aliases, codesOf, expectOverLimit, expectServing, times } from './support/results.js';
import { eventually, serverForTest, sharedServer } from './support/servers.js';

describe('one budget of work', () => {
  const BUDGET_MS = 100;
  const server = sharedServer(() => ({ MAX_WORK_MS: String(BUDGET_MS) }));
  const design = (fields) =>
    `design(procedure: DORFMAN, prevalence: 0.05, populationSize: 100) { ${fields} }`;
  const simulate = (runs) => `simulate(runs: ${runs}) { runs }`;

  /** As many runs as take this share of the budget, by the server's own estimate. */
  async function runsFor(share) {
    const { errors } = await server.graphql(`{ ${design(simulate(100_000))} }`);
    const neededMs = Number(/needs about ([\d,]+) ms/.exec(errors[0].message)[1].replaceAll(',', ''));
    return Math.round((100_000 * share * BUDGET_MS) / neededMs);
  }

  test('lets through what just fits, and no more', async () => {
    await server.data(`{ ${design(simulate(await runsFor(0.95)))} }`);
    const result = await server.graphql(`{ ${design(`poolSize ${simulate(await runsFor(1.05))}`)} }`);
    expectOverLimit(result, /100 ms of computing/);
    expect(result.data.design).toEqual({ poolSize: 5, simulate: null });
  });

  test.for([
    ['aliases', (field) => ({ query: `{ ${aliases(3, design(field))} }` })],
    ['nested fields', (field) => ({ query: `{ ${design(aliases(3, field))} }` })],
    [
      'fragments',
      (field) => ({ query: `{ ${aliases(3, design('...F'))} } fragment F on Design { ${field} }` }),
    ],
    ['batch entries', (field) => times(3, () => ({ query: `{ ${design(field)} }` }))],
    [
      'the items of a list',
      (field) => ({
        query: `{ comparisons(procedures: [DORFMAN], scenarios: [${'{ prevalence: 0.05, populationSize: 100 }'.repeat(3)}]) {
          comparison { best { ${field} } } } }`,
      }),
    ],
  ])('covers %s', async ([, bodyWith]) => {
    const text = await (await server.post(bodyWith(simulate(await runsFor(0.4))))).text();
    expect(text.match(/"runs":/g)).toHaveLength(2);
    expect(text.match(/LIMIT_EXCEEDED/g)).toHaveLength(1);
  });
});

const table = (prevalence) =>
  `design(procedure: OPTIMAL_NESTED, prevalence: ${prevalence}, populationSize: 3000000) { poolSize }`;

/** A request whose client can leave. */
function begin(server, fields) {
  const client = new AbortController();
  const result = server.post({ query: `{ ${fields} }` }, { signal: client.signal }).then((r) => r.json());
  result.catch(() => {});
  return { result, leave: () => client.abort() };
}

describe('while the only thread is busy', () => {
  const threads = threadFaults();
  const server = sharedServer(() => ({ ...threads.env, WORKERS: '1', MAX_QUEUE: '2' }));
  const busy = () => eventually(() => server.metric('poolwise_workers_busy'));
  const waiting = () => eventually(() => server.metric('poolwise_worker_queue_depth'));

  test('a full queue answers OVERLOADED, small queries go on, and work stops as its clients go', async () => {
    threads.set('hold');
    const running = begin(server, table(1e-6));
    await busy().toBe(1);
    const queued = [begin(server, table(2e-6)), begin(server, table(3e-6))];
    await waiting().toBe(2);

    const refusals = [
      await server.post({ query: `{ ${table(4e-6)} }` }),
      await fetch(`${server.url}/worklist?prevalence=0.1`, { method: 'POST', body: 'id\nA\n' }),
    ];
    for (const response of refusals)
      expect([response.headers.get('retry-after'), codesOf(await response.json())]).toEqual([
        '1',
        ['OVERLOADED'],
      ]);
    await expectServing(server);
    await askTable(server, 0.05, 100);

    queued.forEach(({ leave }) => leave());
    await waiting().toBe(0);
    running.leave();
    await busy().toBe(0);
  });

  test('work goes on for a client that shares it, when the one that began it has gone', async () => {
    threads.set('hold');
    const first = begin(server, `${table(5e-6)} other: ${table(6e-6)}`);
    await waiting().toBe(1);
    // Each request has a task of its own in the queue, which shows that it has come, or gone.
    const second = begin(server, `${table(5e-6)} comparison(prevalence: 1e-4, populationSize: 99999) { id }`);
    await waiting().toBe(2);
    first.leave();
    await waiting().toBe(1);
    expect(await server.metric('poolwise_workers_busy')).toBe(1);

    threads.clear();
    const { errors, extensions } = await second.result;
    expect([errors, extensions.reuse]).toEqual([undefined, { computed: 1, memory: 1, store: 0 }]);
  });
});

test("a request that shares a grid is not refused for another's spent budget", async () => {
  const proxy = await startProxy(await createDatabase());
  onTestFinished(() => proxy.close());
  const server = await serverForTest({ DATABASE_URL: proxy.url, MAX_WORK_MS: '1000', JOB_CONCURRENCY: '0' });
  const grid =
    'comparisonGrid(prevalenceRange: { from: 0.001, to: 0.002, count: 20 }, populationSizes: [20000]) { rowCount }';

  // The silent store keeps the first request's grid waiting, while its lists use up its budget.
  const reading = proxy.before('FROM grid_lines\n      WHERE family', proxy.hang);
  const spendthrift = begin(server, `${grid} ${aliases(100, 'gridJobs { id }')}`);
  await reading;
  expect(await server.data(`{ ${grid} }`)).toEqual({ comparisonGrid: { rowCount: 80 } });
  expect((await spendthrift.result).data.comparisonGrid).toBeNull();
});
