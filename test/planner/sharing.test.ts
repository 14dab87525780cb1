import { expect, test } from 'vitest';
import { SharedWork } from '../../src/planner/shared-work.js';
import { FairQueue } from '../../src/planner/workers/fair-queue.js';

const never = () => new AbortController().signal;

test('owners take turns, so a short request does not wait for all of a long one', async () => {
  const queue = new FairQueue(1);
  const order = [];
  const [long, short] = [{}, {}];
  const add = (owner, name) => queue.run(owner, never(), async () => void order.push(name));
  await Promise.all([add(long, 'a1'), add(long, 'a2'), add(long, 'a3'), add(long, 'a4'), add(short, 'b')]);
  expect(order).toEqual(['a1', 'a2', 'b', 'a3', 'a4']);
  expect(queue.busySlots).toBe(0);
});

test('a waiting task whose client has gone never starts', async () => {
  const queue = new FairQueue(1);
  const gone = new AbortController();
  let started = false;
  const running = queue.run({}, never(), async () => gone.abort(await Promise.resolve(new Error('gone'))));
  const waiting = queue.run({}, gone.signal, async () => void (started = true));
  await expect(waiting).rejects.toThrow('gone');
  await running;
  expect([started, queue.busySlots, queue.waitingOwners]).toEqual([false, 0, 0]);
});

test('shared work stops only when its last client has gone, and serves only smaller needs', async () => {
  const shared = new SharedWork();
  const signals = [];
  const start = (signal) => {
    signals.push(signal);
    return new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
  };
  const clients = [100, 50, 101].map((size) => {
    const client = new AbortController();
    shared.join('table', size, client.signal, start).catch(() => {});
    return client;
  });
  const stopped = () => signals.map((signal) => signal.aborted);
  clients[0].abort();
  expect(stopped()).toEqual([false, false]);
  clients[1].abort();
  expect(stopped()).toEqual([true, false]);
});
