import { poolCosts } from './fixed.js';

/** At index k, the greatest regret of pools of k over a dense grid. Sizes past `largest` are not tried. */
export function gridRegrets(procedure, lowerBound, upperBound, largest, steps = 600) {
  const worst = Array(largest + 1).fill(0);
  for (let step = 0; step <= steps; step++) {
    const p = lowerBound + (upperBound - lowerBound) * (step / steps) ** 2;
    const rates = poolCosts(procedure, p, largest).map((tests, k) => (k === 0 ? Infinity : tests / k));
    const best = Math.min(...rates);
    rates.forEach((rate, k) => (worst[k] = Math.max(worst[k], rate - best)));
  }
  return worst;
}
