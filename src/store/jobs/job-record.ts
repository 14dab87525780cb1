import type { Job, Prisma } from '../generated/client.js';
import type { JobRecord } from '../records.js';

export const UNFINISHED = { in: ['QUEUED', 'RUNNING'] } satisfies Prisma.EnumJobStatusFilter;

export function jobRecord({ gridId, status, linesDone, lineCount, error }: Job): JobRecord {
  return { gridId, status, progress: linesDone / lineCount, error };
}
