import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { startServer } from '../../support/server.js';

const CAPPED_HEAP = { NODE_OPTIONS: '--max-old-space-size=1024' };

/** A server with a heap of 1 GB, for one test. */
export async function serverForTest(env = {}) {
  const server = await startServer({ ...CAPPED_HEAP, ...env });
  onTestFinished(() => server.stop('SIGKILL'));
  return server;
}

/** The same for a whole file or `describe`. It is filled in before the first test, and must outlive the last. */
export function sharedServer(settings = () => ({})) {
  const server = {} as Awaited<ReturnType<typeof startServer>>;
  beforeAll(
    async () => void Object.assign(server, await startServer({ ...CAPPED_HEAP, ...(await settings()) })),
  );
  afterAll(async () => {
    expect(await server.stop('SIGKILL'), server.output.stderr.slice(-2000)).toBe('SIGKILL');
    expect(logOf(server).filter(({ level }) => level >= 50)).toEqual([]);
  });
  return server;
}

/** The entries of a process's log. A line may be cut at either end of what is kept. */
export const logOf = ({ output }) =>
  output.stderr
    .split('\n')
    .slice(0, -1)
    .filter((line) => line.startsWith('{"level"'))
    .map((line) => JSON.parse(line));

/** Polls until the assertion that follows holds. The deadline only catches a hang. */
export const eventually = (read) => expect.poll(read, { timeout: 60_000, interval: 25 });
