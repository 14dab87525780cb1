import type { PrismaClient } from '../generated/client.js';
import { CHUNK_TASK } from './queue.js';

export const HEARTBEAT_MS = 2000;
/** A live worker that is taken for dead costs only a chunk computed twice. */
const DEAD_AFTER = '12 seconds';

/** Shows that this worker lives, and frees the chunks of those that do not, which graphile-worker holds for hours. */
export async function beat(client: PrismaClient, workerId: string): Promise<void> {
  await client.$executeRaw`
    INSERT INTO grid_workers (id) VALUES (${workerId}) ON CONFLICT (id) DO UPDATE SET seen_at = now()`;
  await client.$executeRaw`DELETE FROM grid_workers WHERE seen_at < now() - ${DEAD_AFTER}::interval`;
  await client.$executeRaw`
    SELECT graphile_worker.force_unlock_workers(array_agg(DISTINCT locked_by)) FROM graphile_worker.jobs
    WHERE task_identifier = ${CHUNK_TASK} AND locked_at < now() - ${DEAD_AFTER}::interval
      AND locked_by NOT IN (SELECT id FROM grid_workers)
    HAVING count(*) > 0`;
  await forgiveAttempts(client);
}

/** Gives back the chunks of a worker that has stopped. */
export async function signOff(client: PrismaClient, workerId: string): Promise<void> {
  await client.$executeRaw`SELECT graphile_worker.force_unlock_workers(ARRAY[${workerId}])`;
  await forgiveAttempts(client);
  await client.worker.deleteMany({ where: { id: workerId } });
}

/** A chunk returns to the queue only after an outage or a shutdown, which should neither delay it nor use it up. */
async function forgiveAttempts(client: PrismaClient): Promise<void> {
  await client.$executeRaw`
    SELECT count(*) FROM graphile_worker.reschedule_jobs(
      ARRAY(
        SELECT id FROM graphile_worker.jobs
        WHERE task_identifier = ${CHUNK_TASK} AND locked_at IS NULL AND attempts > 0),
      run_at => now(), attempts => 0)`;
}
