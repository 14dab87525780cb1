import { onTestFinished } from 'vitest';
import { EmbeddedServer } from '../../../src/store/embedded/embedded-server.js';
import { query } from '../../support/query.js';

/** An embedded server in this process, which is stopped when the test ends. */
export function embeddedIn(dataDir: string) {
  const server = new EmbeddedServer(dataDir);
  onTestFinished(() => server.stop());
  return server;
}

export const writeNote = (url: string, note: string) =>
  query(url, `CREATE TABLE notes AS SELECT '${note}' AS note`);

export const readNote = async (url: string) => (await query(url, 'SELECT note FROM notes'))[0].note;
