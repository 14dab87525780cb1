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
