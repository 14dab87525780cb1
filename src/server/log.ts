import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { destination, pino, stdTimeFunctions, type Logger } from 'pino';
import type { Settings } from './settings.js';

export interface Log {
  log: Logger;
  /** Lines wait until this is called, so that a failed start prints nothing but its cause. */
  openLog: () => void;
  closeLog: () => Promise<void>;
}

/** JSON lines on standard error. If nobody reads them, they are dropped rather than holding up the server. */
export function createLog({ logLevel }: Settings): Log {
  const stream = destination({ fd: 2, sync: false, maxLength: 2 ** 22 });
  let waiting: string[] | undefined = [];
  const write = (line: string): void => void (waiting?.push(line) ?? stream.write(line));
  return {
    log: pino({ level: logLevel, timestamp: stdTimeFunctions.isoTime }, { write }),
    openLog() {
      for (const line of waiting ?? []) stream.write(line);
      waiting = undefined;
    },
    async closeLog() {
      const closed = once(stream, 'close').catch(() => {});
      stream.end();
      await Promise.race([closed, sleep(500)]);
      stream.destroy();
    },
  };
}
