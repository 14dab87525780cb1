import { checkProbability } from '../checks.js';
import type { TestCountDistribution } from './distribution.js';

/** A cumulative probability that falls short by less than this, relative, does so by rounding. */
const ROUNDING = 1e-13;

/** The fewest tests that are enough with the given probability. At 0 the first count, and at 1 the worst case. */
export function quantile(
  { pmf, mostTests }: Pick<TestCountDistribution, 'pmf' | 'mostTests'>,
  probability: number,
): number {
  if (checkProbability('probability', probability) === 1) return mostTests;
  let cumulative = 0;
  for (const count of pmf) {
    cumulative += count.probability;
    if (cumulative >= probability * (1 - ROUNDING)) return count.tests;
  }
  return pmf[pmf.length - 1].tests;
}
