import type { Logger } from 'pino';
import { reasonOf } from './failures.js';

const STEADY_MS = 3000;

const NEWS = {
  ready: ['info', 'The store is ready.'],
  'read-only': ['warn', 'The database refuses writes. Reads go on, and storing will resume by itself.'],
  unavailable: ['warn', 'The database is unavailable. Answers are computed without it until it is back.'],
  incompatible: [
    'error',
    'The database does not match this release, and is left untouched. Upgrade Poolwise, or give it another database.',
  ],
} as const;

export type NewState = keyof typeof NEWS;

/** Logs each change of the store's state once. */
export class StateLog {
  private told?: NewState;
  private goodNews?: NodeJS.Timeout;

  constructor(private readonly log: Logger) {}

  add(state: NewState, cause: unknown): void {
    clearTimeout(this.goodNews);
    // A nearly full disk takes the probe's small write and refuses the next real one, over and over.
    if (state === 'ready' && this.told === 'read-only') {
      this.goodNews = setTimeout(() => this.tell(state), STEADY_MS).unref();
    } else if (state !== this.told) this.tell(state, cause);
  }

  private tell(state: NewState, cause?: unknown): void {
    this.told = state;
    const [level, message] = NEWS[state];
    this.log[level]({ store: state, reason: cause === undefined ? undefined : reasonOf(cause) }, message);
  }
}
