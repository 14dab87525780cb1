import { onAbort } from '../on-abort.js';

/** Hands out a fixed number of slots, to each waiting owner in turn, so that a long request delays others by one task. */
export class FairQueue {
  private readonly waiting = new Map<object, Set<() => void>>();
  private taken = 0;

  constructor(private readonly slots: number) {}

  get busySlots(): number {
    return this.taken;
  }

  get waitingOwners(): number {
    return this.waiting.size;
  }

  get isFull(): boolean {
    return this.taken === this.slots;
  }

  /** Runs `task` in a slot. If the signal aborts first, it never starts. */
  async run<Result>(owner: object, signal: AbortSignal, task: () => Promise<Result>): Promise<Result> {
    signal.throwIfAborted();
    if (this.isFull) await this.waitForSlot(owner, signal);
    else this.taken++;
    try {
      return await task();
    } finally {
      this.passOnSlot();
    }
  }

  private waitForSlot(owner: object, signal: AbortSignal): Promise<void> {
    const turns = this.waiting.get(owner) ?? new Set();
    this.waiting.set(owner, turns);
    return new Promise((resolve, reject) => {
      const turn = (): void => {
        stopListening();
        resolve();
      };
      const stopListening = onAbort(signal, () => {
        turns.delete(turn);
        if (turns.size === 0) this.waiting.delete(owner);
        reject(signal.reason as Error);
      });
      turns.add(turn);
    });
  }

  private passOnSlot(): void {
    const [next] = this.waiting;
    if (!next) {
      this.taken--;
      return;
    }
    const [owner, turns] = next;
    const [turn] = turns;
    turns.delete(turn);
    this.waiting.delete(owner);
    if (turns.size > 0) this.waiting.set(owner, turns);
    turn();
  }
}
