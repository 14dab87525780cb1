import type { Logger } from 'pino';

/** SQLSTATEs: read-only transaction, no privilege, disk full, quota, I/O error. */
const REFUSED_WRITE = new Set(['25006', '42501', '53100', '53400', '58030']);
const QUIET_MS = 60_000;

interface Failure {
  message?: string;
  code?: string;
  /** Where Prisma puts what Postgres said. */
  meta?: { driverAdapterError?: { cause?: { originalCode?: string; originalMessage?: string } } };
}

export function refusesWrites(error: unknown): boolean {
  const { code, meta } = Object(error) as Failure;
  return REFUSED_WRITE.has(meta?.driverAdapterError?.cause?.originalCode ?? code ?? '');
}

/** One line for the log. The error itself stays out, as does all before an @, since either may hold a password. */
export function reasonOf(error: unknown): string {
  const { message, code, meta } = Object(error) as Failure;
  const reason = meta?.driverAdapterError?.cause?.originalMessage ?? (message || code || String(error));
  return reason.trim().split('\n').at(-1)!.replace(/\S+@/g, '…@');
}

/** Counts every failure, and logs at most one a minute. */
export class FailureLog {
  count = 0;
  private loggedAt = -Infinity;

  constructor(private readonly log: Logger) {}

  add(error: unknown): void {
    this.count++;
    if (performance.now() - this.loggedAt < QUIET_MS) return;
    this.loggedAt = performance.now();
    this.log.warn({ reason: reasonOf(error) }, 'An operation on the store failed.');
  }
}
