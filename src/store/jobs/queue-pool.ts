import type pg from 'pg';
import { LIMIT_MS } from '../database/session.js';
import { within } from '../database/waiting.js';

/**
 * The pool as graphile-worker gets it. That does not await the query that completes or fails a task, so a
 * database fault just then would end the process with an unhandled rejection. Here a failed query finds no rows
 * and calls `onFault`, which must stop the worker, since its idea of the queue may now be wrong.
 */
export function queuePool(pool: pg.Pool, onFault: (error: unknown) => void): pg.Pool {
  const client = {
    query: (query: pg.QueryConfig) =>
      within(LIMIT_MS.reader, pool.query(query)).catch((error) => {
        onFault(error);
        return { rows: [] };
      }),
    release: () => {},
  };
  // Only the listener for new tasks passes a callback. It needs a real connection, and handles its own faults.
  const connect = (listener?: Parameters<pg.Pool['connect']>[0]): unknown =>
    listener
      ? pool.connect((error, own, release) => listener(error, own, once(release)))
      : Promise.resolve(client);
  return { connect } as pg.Pool;
}

/** If its connection breaks during LISTEN, graphile-worker releases it twice, and pg then throws. */
function once(release: () => void): () => void {
  let released = false;
  return () => {
    if (!released) release();
    released = true;
  };
}
