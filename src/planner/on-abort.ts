const listenersOf = new WeakMap<AbortSignal, Set<() => void>>();

/**
 * Calls `listener` when the signal aborts, unless the returned function is called first. One request can
 * have thousands of tasks, and a signal's own list of listeners takes linear time to change.
 */
export function onAbort(signal: AbortSignal, listener: () => void): () => void {
  const known = listenersOf.get(signal);
  const listeners = known ?? new Set();
  if (!known) {
    listenersOf.set(signal, listeners);
    signal.addEventListener('abort', () => listeners.forEach((call) => call()), { once: true });
  }
  listeners.add(listener);
  return () => void listeners.delete(listener);
}
