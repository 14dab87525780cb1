import { Refusal } from '../engine/errors.js';
import { onAbort } from './on-abort.js';

interface Running<Result> {
  size: number;
  result: Promise<Result>;
  controller: AbortController;
  /** The signal of the request that began it, and pays for it. */
  payer: AbortSignal;
  waiting: number;
}

/** Lets concurrent requests share one computation, which stops when the last of them has gone. */
export class SharedWork<Result> {
  private readonly running = new Map<string, Running<Result>>();

  /** Joins a computation of this key that is at least this large, or starts one. */
  async join(
    key: string,
    size: number,
    signal: AbortSignal,
    start: (signal: AbortSignal) => Promise<Result>,
  ): Promise<{ result: Result; started: boolean }> {
    signal.throwIfAborted();
    const found = this.running.get(key);
    const work = found && found.size >= size ? found : this.begin(key, size, signal, start);
    work.waiting++;
    const leave = (): void => {
      if (--work.waiting > 0) return;
      this.forget(key, work);
      work.controller.abort(signal.reason);
    };
    const stopListening = onAbort(signal, leave);
    try {
      return { result: await work.result, started: work !== found };
    } catch (error) {
      if (work.payer === signal || !(error instanceof Refusal)) throw error;
    } finally {
      stopListening();
      this.forget(key, work);
    }
    // The payer had left, or spent its budget. That is no reason to refuse this request.
    return this.join(key, size, signal, start);
  }

  private begin(
    key: string,
    size: number,
    payer: AbortSignal,
    start: (signal: AbortSignal) => Promise<Result>,
  ): Running<Result> {
    const controller = new AbortController();
    const work = { size, result: start(controller.signal), controller, payer, waiting: 0 };
    this.running.set(key, work);
    return work;
  }

  private forget(key: string, work: Running<Result>): void {
    if (this.running.get(key) === work) this.running.delete(key);
  }
}
