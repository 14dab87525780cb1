import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { median, rounds, speedup, time } from './measure.js';
import { newDatabase, serve, sizes, unseen, work } from './servers.js';

async function runJob(server, round) {
  const range = `{ from: ${unseen(2e-5, round)}, to: ${unseen(4e-5, round)}, count: 150 }`;
  const { startGrid } = await server.data(
    `mutation { startGrid(prevalenceRange: ${range}, populationSizes: [${sizes(100, 500_000)}]) { id } }`,
  );
  for (;;) {
    const { node } = await server.data(`{ node(id: "${startGrid.id}") { ... on GridJob { status } } }`);
    if (node.status === 'DONE') return;
    assert.match(node.status, /QUEUED|RUNNING/);
    await sleep(100);
  }
}

export async function jobs() {
  const env = await newDatabase();
  const server = await serve({ ...env, JOB_CONCURRENCY: '0' });
  const workers = [];
  const [onOne, onTwo] = await rounds(2, async (added) => {
    workers.push(await work({ ...env, WORKERS: '1' }));
    return median(await rounds(3, (round) => time(() => runJob(server, 3 * added + round))));
  });
  speedup('A job on two worker processes of one thread, against one', onOne, onTwo, 1.6);
  await Promise.all([server, ...workers].map((process) => process.stop()));
}
