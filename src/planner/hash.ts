import { createHash } from 'node:crypto';

/** 128 bits of SHA-256. Grids' ids are made of it, so it never changes. */
export function hash(...parts: (string | Float64Array)[]): string {
  const sha = createHash('sha256');
  for (const part of parts) sha.update(part);
  return sha.digest('hex').slice(0, 32);
}
