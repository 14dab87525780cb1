// The least that a server does with its embedded Postgres: start it, and on a signal write once more and stop it.
import { EmbeddedServer } from '../../../src/store/embedded/embedded-server.js';
import { query } from '../../support/query.js';

const server = new EmbeddedServer(process.argv[2]);
const signalled = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
const keepAlive = setInterval(() => undefined, 1000);
try {
  const url = await server.ensureRunning();
  console.log(url);
  await signalled;
  await query(url, 'CREATE TABLE IF NOT EXISTS farewells (pid int); INSERT INTO farewells VALUES (1)');
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
await server.stop();
clearInterval(keepAlive);
