import { randomBytes } from 'node:crypto';
import { inject } from 'vitest';
import { query } from './query.js';

export { query };

/** The URL of a new, empty database on the run's Postgres. It is dropped when the run ends. */
export async function createDatabase(): Promise<string> {
  const { url, prefix } = inject('postgres');
  const name = prefix + randomBytes(6).toString('hex');
  await query(url, `CREATE DATABASE ${name} TEMPLATE template0`);
  const own = new URL(url);
  own.pathname = name;
  return own.href;
}
