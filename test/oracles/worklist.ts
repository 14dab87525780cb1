import { sensitivityOf, specificityOf, sum } from './assay.js';

/** The score of one Dorfman pool of these risks: Infinity where it is too large or too insensitive. */
export function poolScore(risks, { assay, maxPoolSize }) {
  const size = risks.length;
  const alone = sensitivityOf(assay, 1, 1);
  if (size === 1) return 1 / alone;
  if (size > Math.min(maxPoolSize ?? size, assay?.dilution?.at(-1).poolSize ?? size)) return Infinity;
  const found = sensitivityOf(assay, size, 1);
  if (found * alone < Math.min(assay?.minSensitivity ?? 0, alone) - 1e-14) return Infinity;
  const clear = risks.reduce((product, risk) => product * (1 - risk), 1);
  return (1 + size * (found * (1 - clear) + (1 - specificityOf(assay, size, 1)) * clear)) / (found * alone);
}

/** The least score over every partition of the set of samples. */
export function leastOverAllPartitions([first, ...rest], options, pools = []) {
  if (first === undefined) return sum(pools.map((pool) => poolScore(pool, options)));
  const placements = pools.map((pool, index) => pools.with(index, [...pool, first]));
  return Math.min(
    ...[...placements, [...pools, [first]]].map((placed) => leastOverAllPartitions(rest, options, placed)),
  );
}

/** The least score over pools of neighbours by risk, with no pruning. */
export function leastOverNeighbours(risks, options) {
  const sorted = risks.toSorted((a, b) => a - b);
  const least = [0];
  for (let end = 1; end <= sorted.length; end++) {
    least[end] = Math.min(
      ...least.map((before, start) => before + poolScore(sorted.slice(start, end), options)),
    );
  }
  return least.at(-1);
}
