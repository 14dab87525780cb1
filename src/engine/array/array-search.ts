import { testSensitivity } from '../assay/assay.js';
import { beats, blockScore, fillBlocks, totalScore, type Block, type Chooser } from '../assay/block.js';
import { remembered } from '../assay/remembered.js';
import { edgeWarning, largestPool, withLevelTail } from '../assay/search-range.js';
import { sensitivityFloor } from '../assay/sensitivity-floor.js';
import type { Search } from '../assay/solvers.js';
import type { Problem } from '../design.js';
import { dorfmanSearch, dorfmanSearchWork } from '../hierarchy/dorfman-search.js';
import { hierarchyBlock } from '../hierarchy/hierarchy-block.js';
import { poolTree } from '../hierarchy/tree.js';
import { arrayBlock } from './array-block.js';

/** The largest side that is searched, with no maxPoolSize and with a large one. */
const DEFAULT_SIDES = 100;
const MOST_SIDES = 1000;

/** Whole arrays of the given side, then the best Dorfman pools for what is left. */
export function givenArrays(problem: Problem, side: number): Chooser {
  if (side === 1) return loneSamples(problem);
  const array = arrayBlock({ side, masterPool: problem.layout.masterPool === true }, problem);
  return fillArrays(array, leftoverPools(problem));
}

/** Tries each side whose array fits the population, and beats testing its samples alone. */
export function arraySearch(problem: Problem): Search {
  const masterPool = problem.layout.masterPool === true;
  const conditions = { prevalence: problem.prevalence, assay: withLevelTail(problem.assay) };
  const floor = sensitivityFloor(problem.assay);
  const aloneScore = 1 / testSensitivity(problem.assay, 1, 1);
  const usefulArray = remembered((side) => {
    const array = arrayBlock({ side, masterPool }, conditions);
    return array.sensitivity >= floor && beats(rate(array), aloneScore) ? array : null;
  });
  const leftover = leftoverPools(problem);
  const limit = largestSide(problem);
  return {
    limit,
    lookout: lookoutPast(limit),
    samplesAt: (side) => side * side,
    bestUnder(largest) {
      const arrays: Block[] = [];
      for (let side = 2; side <= largest; side++) {
        const array = usefulArray(side);
        if (array) arrays.push(array);
      }
      return arrays.length > 0 ? bestArrays(arrays, leftover) : loneSamples(problem);
    },
    edge: () => edgeWarning(problem, poolRange(problem)),
  };
}

export function arraySearchWork(problem: Problem, largestPopulation: number | null, calls: number): number {
  const given = problem.layout.poolSize;
  const sides = given === undefined ? lookoutPast(largestSide(problem)) : 1;
  const fitting = Math.min(sides, Math.sqrt(largestPopulation ?? 0), 5 / problem.prevalence);
  const leftover = largestPopulation && Math.min(largestPopulation, (given ?? sides) ** 2);
  return (
    0.001 * sides + (0.0005 + 0.00002 * fitting) * calls + dorfmanSearchWork(problem, leftover ?? 1, calls)
  );
}

/** `arrays` ascend, so that ties go to the smaller. With none that fits, all the samples are left over. */
function bestArrays(arrays: Block[], leftover: Chooser): Chooser {
  const streamArray = arrays.reduce((best, array) => (beats(rate(array), rate(best)) ? array : best));
  return (n) => {
    if (n === null) return [{ block: streamArray, count: 1 }];
    if (n < arrays[0].size) return leftover(n);
    const leftoverRate = rate(leftover(null)[0].block);
    const arraysScore = (array: Block): number => Math.floor(n / array.size) * blockScore(array);
    const score = (array: Block): number =>
      arraysScore(array) + (n % array.size > 0 ? totalScore(leftover(n % array.size)) : 0);
    // A close guess lets most sides be passed over with no need to pool their leftovers.
    const guess = arrays.findLast((array) => array.size <= Math.min(n, streamArray.size)) ?? arrays[0];
    let best = guess;
    let least = score(guess);
    for (const array of arrays) {
      if (array.size > n) break;
      if (array === guess || beats(least, arraysScore(array) + (n % array.size) * leftoverRate)) continue;
      const total = score(array);
      if (array.size < best.size ? !beats(least, total) : beats(total, least)) [best, least] = [array, total];
    }
    return fillArrays(best, leftover)(n);
  };
}

function fillArrays(array: Block, leftover: Chooser): Chooser {
  return (n) => {
    if (n === null) return [{ block: array, count: 1 }];
    const rest = n % array.size > 0 ? leftover(n % array.size) : [];
    return n < array.size ? rest : [{ block: array, count: Math.floor(n / array.size) }, ...rest];
  };
}

function leftoverPools(problem: Problem): Chooser {
  const { bestUnder, limit } = dorfmanSearch(problem);
  return bestUnder(limit);
}

function loneSamples(problem: Problem): Chooser {
  const alone = hierarchyBlock(poolTree(1), problem);
  return fillBlocks(1, () => alone);
}

function rate(block: Block): number {
  return blockScore(block) / block.size;
}

/** The largest pool in the search's own range of sides. */
function poolRange({ maxPoolSize, layout }: Problem): number {
  return (maxPoolSize === null ? DEFAULT_SIDES : MOST_SIDES) ** (layout.masterPool ? 2 : 1);
}

function largestSide(problem: Problem): number {
  const pool = largestPool(problem, poolRange(problem));
  return problem.layout.masterPool ? Math.floor(Math.sqrt(pool)) : pool;
}

function lookoutPast(side: number): number {
  return Math.max(32, Math.ceil(1.5 * side));
}
