// Huffman coding of the 2ᴺ outcomes, in whole numbers: the prevalence is `positive` / `whole`.

/** Merges runs of equally heavy nodes, with no rounding and no outcome left out. */
export function exactHuffman(positive: bigint, whole: bigint, populationSize: number) {
  const n = BigInt(populationSize);
  const runs = [];
  for (let k = 0n, count = 1n; k <= n; count = (count * (n - k)) / ++k) {
    runs.push({ weight: positive ** k * (whole - positive) ** (n - k), count });
  }
  runs.sort((a, b) => (a.weight > b.weight ? -1 : 1));
  const add = (run) => runs.splice(runs.findLastIndex((other) => other.weight >= run.weight) + 1, 0, run);
  let total = 0n;
  while (runs.length > 1 || runs[0].count > 1n) {
    const lightest = runs.at(-1);
    const count = lightest.count > 1n ? lightest.count / 2n : 1n;
    let weight = 0n;
    for (let side = 0; side < 2; side++) {
      weight += runs.at(-1).weight;
      if ((runs.at(-1).count -= count) === 0n) runs.pop();
    }
    total += weight * count;
    add({ weight, count });
  }
  return Number((total << 80n) / whole ** n) / 2 ** 80;
}
