import { formatCount, limitExceeded, Refusal } from '../engine/errors.js';
import { StoreFullError, StoreUnavailableError } from '../store/errors.js';
import type { Store } from '../store/store.js';
import type { Inquiry, Planner } from './planner.js';

/** What a round trip to the store costs a request, so that aliases cannot flood the database. */
const ROUND_TRIP_MS = 10;

/** Charges a request for a call that cannot do without the store, and runs it. */
export async function withStore<Result>(
  { planner, request }: Inquiry,
  call: (store: Store) => Promise<Result>,
): Promise<Result> {
  request.chargeWork(ROUND_TRIP_MS);
  return usingStore(planner, call);
}

/** Turns the store's failures into refusals. */
export async function usingStore<Result>(
  planner: Planner,
  call: (store: Store) => Promise<Result>,
): Promise<Result> {
  if (!planner.store) {
    throw new Refusal('STORE_UNAVAILABLE', 'This needs the store, and the server runs with STORE=off.');
  }
  try {
    return await call(planner.store);
  } catch (error) {
    if (error instanceof StoreUnavailableError) throw new Refusal('STORE_UNAVAILABLE', error.message);
    if (error instanceof StoreFullError) {
      throw limitExceeded(
        `This grid needs ${formatCount(error.neededBytes)} bytes of disk, and the budget for jobs has ${formatCount(error.freeBytes)} left. Remove finished jobs with deleteGrid, or raise JOB_MAX_BYTES.`,
      );
    }
    throw error;
  }
}
