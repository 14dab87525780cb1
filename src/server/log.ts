import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { destination, pino, stdTimeFunctions, type Logger } from 'pino';
import type { Settings } from './settings.js';

/** JSON lines on standard error. If nobody reads them, they are dropped rather than holding up the server. */
export function createLog({ logLevel }: Settings): { log: Logger; flushLog: () => Promise<void> } {
  const stream = destination({ fd: 2, sync: false, maxLength: 2 ** 22 });
  const log = pino({ level: logLevel, timestamp: stdTimeFunctions.isoTime }, stream);
  const flushLog = async (): Promise<void> => {
    const closed = once(stream, 'close').catch(() => {});
    stream.end();
    await Promise.race([closed, sleep(500)]);
    stream.destroy();
  };
  return { log, flushLog };
}
