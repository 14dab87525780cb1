import { NO_CAP, type Problem } from '../design.js';
import { formatCount, limitExceeded } from '../errors.js';
import { UNGAR_CUTOFF } from '../probability.js';
import type { TableRows } from '../procedure.js';
import { SearchPath } from './search-path.js';
import { bestSplits } from './splits.js';
import { streamPoolSize } from './stream.js';

export type NestedProblem = Pick<Problem, 'prevalence' | 'maxPoolSize'>;

/** Milliseconds to build one row. */
export const WORK_PER_ROW = 1e-4;

/** Guards the memory of those who call the engine directly. The server's own limit is a setting. */
const MAX_ROWS = 100_000_000;

/** By 40/p samples, T has reached its limit to double precision, and every further row is alike. */
const SETTLED = 40;

/** No best pool is larger than this: they reach about √2 times the stream's. Tested, not proved. */
export function largestUsefulPool(prevalence: number): number {
  return Math.ceil(1.5 * streamPoolSize(prevalence, null)) + 2;
}

/** At prevalence 0, and where nothing is pooled, all pools are the stream's and no table is needed. */
export function nestedRowCount({ prevalence, maxPoolSize }: NestedProblem, populationSize: number): number {
  if (prevalence === 0 || prevalence >= UNGAR_CUTOFF || maxPoolSize === 1) return 0;
  return Math.min(populationSize, Math.ceil(SETTLED / prevalence));
}

/**
 * The optimal nested procedure for every population up to `rowCount`, in nearly linear time and to a
 * relative error near 1e-14: H(n) = T(n) + p·(T(1) + … + T(n − 1)). See docs/methods.md.
 */
export function nestedTable({ prevalence, maxPoolSize }: NestedProblem, rowCount: number): TableRows {
  if (rowCount > MAX_ROWS) {
    throw limitExceeded(
      `At prevalence ${prevalence}, OPTIMAL_NESTED takes a populationSize of at most ${formatCount(MAX_ROWS)}. Split the samples into smaller batches, or leave populationSize out.`,
    );
  }
  const cap = maxPoolSize ?? NO_CAP;
  // Up to the stream's pool size, one pool of all is best, which spares tiny prevalences a wide search.
  const onePool = rowCount <= streamPoolSize(prevalence, maxPoolSize);
  const largestUseful = largestUsefulPool(prevalence);
  const largestPool = onePool ? rowCount : Math.min(cap, largestUseful);
  const { poolCost } = bestSplits(prevalence, onePool ? rowCount : largestPool + 1);
  const path = onePool ? null : new SearchPath(prevalence, poolCost.subarray(0, largestPool + 1));

  const table = { tests: new Float64Array(rowCount), firstPool: new Int32Array(rowCount), capBinds: false };
  let sum = 0;
  let sumError = 0;
  for (let n = 1; n <= rowCount; n++) {
    path?.advance();
    const cost = path ? path.cost : poolCost[n];
    table.tests[n - 1] = cost + prevalence * sum;
    table.firstPool[n - 1] = path ? path.firstPool : n;
    if (n === cap + 1 && cap < largestUseful) table.capBinds = poolCost[n] < cost;
    // Kahan's summation.
    const added = cost - sumError;
    const total = sum + added;
    sumError = total - sum - added;
    sum = total;
  }
  return table;
}
