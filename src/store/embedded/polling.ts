import { setTimeout as sleep } from 'node:timers/promises';

/** The first truthy result of `attempt`, or undefined once the time is up. */
export async function poll<T>(
  seconds: number,
  attempt: () => Promise<T>,
  signal?: AbortSignal,
): Promise<T | undefined> {
  const deadline = performance.now() + seconds * 1000;
  do {
    signal?.throwIfAborted();
    const result = await attempt();
    if (result) return result;
    // Uneven pauses keep two rivals for a lock from colliding again.
    await sleep(10 + Math.random() * 30);
  } while (performance.now() < deadline);
  return undefined;
}
