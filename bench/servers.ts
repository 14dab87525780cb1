import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { EmbeddedServer } from '../src/store/embedded/embedded-server.js';
import { query } from '../test/support/query.js';
import { startServer, startWorker } from '../test/support/server.js';

let folder: string | undefined;
let postgres: EmbeddedServer | undefined;
let databases = 0;
const processes = [];

/** The settings for an empty database, on an embedded Postgres. */
export async function newDatabase() {
  folder ??= mkdtempSync(join(tmpdir(), 'poolwise-bench-'));
  postgres ??= new EmbeddedServer(folder);
  const url = new URL(await postgres.ensureRunning());
  const name = `bench_${++databases}`;
  await query(url.href, `CREATE DATABASE ${name}`);
  url.pathname = name;
  return { DATABASE_URL: url.href };
}

async function tracked<Process>(starting: Promise<Process>) {
  const started = await starting;
  processes.push(started);
  // Its threads load their code after it has said that it is ready.
  await sleep(500);
  return started;
}

export const serve = (env = {}) => tracked(startServer(env));
export const work = (env) => tracked(startWorker(env));

export async function stopAll() {
  await Promise.all(processes.splice(0).map((process) => process.stop()));
  await postgres?.stop();
  if (folder) rmSync(folder, { recursive: true, force: true });
}

/** Times a request up to its last byte. Encoding it and parsing the answer are the client's work, and are left out. */
export function send(server, body, path = '/graphql'): Promise<{ ms: number; text: () => string }> {
  const bytes = Buffer.isBuffer(body) ? body : Buffer.from(JSON.stringify(body));
  return new Promise((resolve, reject) => {
    const start = performance.now();
    const headers = { 'content-type': 'application/json', 'content-length': bytes.length };
    const outgoing = request(server.url + path, { method: 'POST', headers }, (response) => {
      const chunks = [];
      response.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
      response.on('end', () =>
        resolve({ ms: performance.now() - start, text: () => Buffer.concat(chunks).toString() }),
      );
    });
    outgoing.on('error', reject).end(bytes);
  });
}

/** The time of a query that must succeed. Given a `source`, all that it needs must come from there. */
export async function timeQuery(server, query: string, variables?, source?: string): Promise<number> {
  const { ms, text } = await send(server, { query, variables });
  const { errors, extensions } = JSON.parse(text());
  assert.equal(errors, undefined);
  if (source)
    assert.deepEqual(
      Object.keys(extensions.reuse).filter((name) => extensions.reuse[name] > 0),
      [source],
    );
  return ms;
}

/** Waits until the server has written all that it means to. */
export async function settled(server) {
  while ((await server.metric('poolwise_store_pending_writes')) > 0) await sleep(100);
}

export const nestedQuery = (prevalence: number, populationSize: number) =>
  `{ design(procedure: OPTIMAL_NESTED, prevalence: ${prevalence}, populationSize: ${populationSize}) { expectedTests } }`;

export const smallQuery = (prevalence = 0.05) =>
  `{ comparison(prevalence: ${prevalence}, populationSize: 100) { designs { procedure poolSize expectedTests testsPerSample } } }`;

/** `count` population sizes, evenly spaced up to `largest`. */
export const sizes = (count: number, largest: number) =>
  Array.from({ length: count }, (_, index) => Math.round(((index + 1) * largest) / count));

/** Makes a value new to every cache, without changing the work that it takes. */
export const unseen = (value: number, round: number) => value * (1 + round * 1e-6);
