import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { ROOT } from '../steps/run.js';
import { assertDorfmanTests } from './engine.js';

const DEADLINE_MS = 180_000;

export async function checkExecutable(project) {
  const poolwise = join(project, 'node_modules/.bin/poolwise');
  const dataDir = join(project, 'data');
  const env = { PATH: process.env.PATH, PORT: '0', DATA_DIR: dataDir, LOG_LEVEL: 'warn' };
  const options = { cwd: project, env, encoding: 'utf8', timeout: DEADLINE_MS };

  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  assert.equal(execFileSync(poolwise, ['--version'], options).trim(), version);
  assert.match(execFileSync(poolwise, ['--help'], options), /Usage:/);

  const server = spawn(poolwise, { ...options, stdio: ['ignore', 'pipe', 'inherit'] });
  const ended = once(server, 'exit');
  try {
    const url = await addressOf(server);
    await checkApi(url);
    for (const page of ['/', '/graphiql']) await checkPage(new URL(page, url));
  } finally {
    server.kill('SIGTERM');
    await ended;
  }
  assert.equal(server.exitCode, 0);
  assert.ok(existsSync(join(dataDir, 'postgres/PG_VERSION')), 'There was no embedded Postgres.');
  assert.ok(!existsSync(join(dataDir, 'postgres/postmaster.pid')), 'Postgres was left running.');
}

async function addressOf(server) {
  for await (const line of createInterface(server.stdout)) {
    const url = /ready at (\S+)/.exec(line)?.[1];
    if (url) return url;
  }
  throw new Error('poolwise ended before it was ready.');
}

/** The large nested table needs the worker threads' file, and the stored tables need the migrations. */
async function checkApi(url) {
  assert.deepEqual(await (await get(`${url}/readyz`)).json(), { status: 'ready', store: 'ready' });
  const query = `{
    small: design(procedure: DORFMAN, prevalence: 0.05, populationSize: 100) { expectedTests }
    large: design(procedure: OPTIMAL_NESTED, prevalence: 0.00001, populationSize: 1000000) { expectedTests }
    storedTables { __typename }
  }`;
  const response = await fetch(`${url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query }),
  });
  const { data, errors } = await response.json();
  assert.equal(errors, undefined);
  assertDorfmanTests(data.small.expectedTests);
}

async function checkPage(url) {
  const page = await (await get(url)).text();
  const assets = page.match(/(?<=")assets\/[^"]+/g) ?? [];
  assert.ok(
    assets.some((asset) => asset.endsWith('.js')),
    `${url} loads no script.`,
  );
  for (const asset of assets) await (await get(new URL(asset, url))).arrayBuffer();
}

async function get(url) {
  const response = await fetch(url);
  assert.equal(response.status, 200, `${url} answered ${response.status}.`);
  return response;
}
