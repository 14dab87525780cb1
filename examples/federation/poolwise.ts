import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import type { Service } from './serve.js';

const CLI = fileURLToPath(new URL('../../dist/server/cli.js', import.meta.url));

/** Runs the built `poolwise` on a free loopback port, with no database and none of the shell's settings. */
export async function startPoolwise(): Promise<Service> {
  const child = spawn(process.execPath, [CLI], {
    env: { PORT: '0', STORE: 'off', LOG_LEVEL: 'silent' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  process.once('exit', () => child.kill());
  const exited = once(child, 'exit');
  const stop = (): Promise<unknown> => {
    child.kill();
    return exited;
  };
  for await (const line of createInterface(child.stdout)) {
    const [, address] = /ready at (\S+)/.exec(line) ?? [];
    if (address) return { url: `${address}/graphql`, stop };
  }
  throw new Error('Poolwise ended before it was ready.');
}
