// The procedures with fixed pools, from their definitions.

/** h(k) for k = 0…largest. Sterrett's comes from the position of the last positive, not from Result 1. */
export function poolCosts(procedure, p, largest) {
  const costs = [0, 1];
  const negative = (k) => (1 - p) ** k;
  for (let k = 2; k <= largest; k++) {
    const dorfman = 1 + k * (1 - negative(k));
    let sterrett = negative(k) + p * (k + (k - 1) * p);
    for (let last = 1; last < k; last++) sterrett += p * negative(k - last) * (last + 2 + (last - 1) * p);
    costs[k] = { DORFMAN: dorfman, MODIFIED_DORFMAN: dorfman - p * negative(k - 1), STERRETT: sterrett }[
      procedure
    ];
  }
  return costs.slice(0, largest + 1);
}

/** The paper's equation 6: the cheapest partition of each population up to N. */
export function equation6(procedure, p, populationSize, cap = Infinity) {
  const h = poolCosts(procedure, p, Math.min(cap, populationSize));
  const H = [0];
  for (let n = 1; n <= populationSize; n++) {
    H[n] = Infinity;
    for (let k = 1; k <= Math.min(n, cap); k++) H[n] = Math.min(H[n], H[n - k] + h[k]);
  }
  return H;
}
