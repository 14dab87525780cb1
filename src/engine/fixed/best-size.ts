import { NO_CAP } from '../design.js';
import type { FixedPools } from '../procedure.js';

/**
 * The pool size with the fewest tests per sample in an unbounded stream, and 1 where pooling does not pay.
 *
 * h(k)/k falls to one local minimum, so a short walk from the conjectured size finds it whether or not
 * the conjecture holds. Below that size, only the cap or no pooling can be best.
 */
export function bestPoolSize(pools: FixedPools, prevalence: number, maxPoolSize: number = NO_CAP): number {
  if (prevalence >= pools.cutoffPrevalence || maxPoolSize === 1) return 1;
  const rate = (k: number): number => pools.poolTests(k, prevalence) / k;
  let k = Math.max(2, Math.min(maxPoolSize, pools.nearBestSize(prevalence)));
  while (k < maxPoolSize && rate(k + 1) < rate(k)) k++;
  while (k > 2 && rate(k - 1) < rate(k)) k--;
  return rate(k) < 1 ? k : 1;
}
