import { Logger as QueueLogger, type SharedOptions } from 'graphile-worker';
import type { Logger } from 'pino';

/** graphile-worker tells of every chunk and every failed attempt. The store logs what matters of that itself. */
export function queueOptions(log: Logger): SharedOptions {
  return {
    schema: 'graphile_worker',
    logger: new QueueLogger(() => (_level, message) => log.trace(message)),
  };
}
