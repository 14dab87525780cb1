// The nested procedure's defining recursions, written plainly.

/** Sobel and Groll's recursion over (suspects m, unclassified n), in cubic time. Returns H(0…N). */
export function cubicNested(p, populationSize, cap = Infinity) {
  const negative = (k) => Math.exp(k * Math.log1p(-p));
  const positive = (k) => -Math.expm1(k * Math.log1p(-p));
  const H = [0];
  const G = [[]];
  for (let n = 1; n <= populationSize; n++) {
    G[n] = [NaN, H[n - 1]];
    for (let m = 2; m <= n; m++) {
      G[n][m] = Infinity;
      for (let x = 1; x < m; x++) {
        const tests = negative(x) * positive(m - x) * G[n - x][m - x] + positive(x) * G[n][x];
        G[n][m] = Math.min(G[n][m], 1 + tests / positive(m));
      }
    }
    H[n] = Infinity;
    for (let x = 1; x <= Math.min(n, cap); x++) {
      H[n] = Math.min(H[n], 1 + negative(x) * H[n - x] + positive(x) * G[n][x]);
    }
  }
  return H;
}

/** The two one-dimensional tables with every candidate tried, in quadratic time. */
export function quadraticNested(p, populationSize, cap = Infinity) {
  const rows = populationSize + 1;
  const negative = Float64Array.from({ length: rows }, (_, k) => Math.exp(k * Math.log1p(-p)));
  const [W, T, H] = [new Float64Array(rows), new Float64Array(rows), new Float64Array(rows)];
  const [split, firstPool] = [new Int32Array(rows), new Int32Array(rows)];
  for (let m = 2; m <= Math.min(populationSize, cap); m++) {
    let least = Infinity;
    for (let x = 1; x < m; x++) {
      const cost = W[x] + negative[x] * W[m - x];
      if (cost < least) {
        least = cost;
        split[m] = x;
      }
    }
    W[m] = least - Math.expm1(m * Math.log1p(-p));
  }
  let sum = 0;
  for (let n = 1; n <= populationSize; n++) {
    let least = Infinity;
    for (let x = 1, most = Math.min(n, cap); x <= most; x++) {
      const cost = 1 + W[x] + negative[x] * T[n - x];
      if (cost < least) {
        least = cost;
        firstPool[n] = x;
      }
    }
    T[n] = least;
    H[n] = least + p * sum;
    sum += least;
  }
  return { W, T, H, split, firstPool };
}

/** H(N) under a cap, in fixed point with 200 bits, so that millions of rows gather no rounding error. */
export function preciseCappedNested(p, populationSize, cap) {
  const BITS = 200n;
  const one = 1n << BITS;
  const times = (a, b) => (a * b) >> BITS;
  const least = (costs) => costs.reduce((a, b) => (a < b ? a : b));
  const upTo = (count, cost) => Array.from({ length: count }, (_, index) => cost(index + 1));
  const prevalence = BigInt(p * 2 ** Number(BITS));
  const negative = [one];
  for (let k = 1; k <= cap; k++) negative[k] = times(negative[k - 1], one - prevalence);
  const W = [0n, 0n];
  for (let m = 2; m <= cap; m++) {
    W[m] = one - negative[m] + least(upTo(m - 1, (x) => W[x] + times(negative[x], W[m - x])));
  }
  const T = [0n];
  let sum = 0n;
  for (let n = 1; n <= populationSize; n++) {
    sum += T[n - 1];
    T[n] = least(upTo(Math.min(n, cap), (x) => one + W[x] + times(negative[x], T[n - x])));
  }
  return Number(T[populationSize] + times(prevalence, sum)) / 2 ** Number(BITS);
}

/** What a policy costs at any prevalence, by conditioning on where each pool's first positive lies. */
export function followedPolicy(poolSizeFor, split, populationSize, p) {
  const searchTests = (suspects, position) => {
    if (suspects === 1) return 0;
    const x = split[suspects];
    return 1 + (position <= x ? searchTests(x, position) : searchTests(suspects - x, position - x));
  };
  const H = [0];
  for (let n = 1; n <= populationSize; n++) {
    const size = poolSizeFor(n);
    H[n] = 1 + (1 - p) ** size * H[n - size];
    for (let j = 1; j <= size; j++) H[n] += p * (1 - p) ** (j - 1) * (searchTests(size, j) + H[n - j]);
  }
  return H[populationSize];
}
