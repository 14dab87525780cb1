import { checkProbability } from '../checks.js';
import type { TestCountDistribution } from './distribution.js';

/** A cumulative probability that falls short by less than this, relative, does so by rounding. */
const ROUNDING = 1e-13;

type Listing = Pick<TestCountDistribution, 'pmf'> & Partial<Pick<TestCountDistribution, 'mostTests'>>;

/** The fewest tests that are enough with the given probability. At 0 the first count, and at 1 the worst case. */
export function quantile({ pmf, mostTests }: Listing, probability: number): number {
  const last = pmf[pmf.length - 1].tests;
  if (checkProbability('probability', probability) === 1) return mostTests ?? last;
  let cumulative = 0;
  for (const count of pmf) {
    cumulative += count.probability;
    if (cumulative >= probability * (1 - ROUNDING)) return count.tests;
  }
  return last;
}
