import { checkMeasured } from '../assay/assay.js';
import { fillBlocks } from '../assay/block.js';
import { remembered } from '../remembered.js';
import { blockSolver, searchSolver } from '../assay/solvers.js';
import type { Design } from '../design.js';
import { dorfman } from '../fixed/dorfman.js';
import type { Procedure } from '../procedure.js';
import { dorfmanSearch, dorfmanSearchWork } from './dorfman-search.js';
import { hierarchyBlock } from './hierarchy-block.js';
import { hierarchyGroups } from './hierarchy-groups.js';
import { poolTree } from './tree.js';

/** Dorfman's procedure for any assay: the paper's for a perfect one, and otherwise a hierarchy of two stages. */
export const dorfmanWithAssay: Procedure = {
  ...dorfman,

  checkLayout(inputs) {
    const layout = dorfman.checkLayout(inputs);
    checkMeasured(inputs.assay, layout.poolSize ?? 1);
    return layout;
  },

  solver(problem, largestPopulation) {
    const { prevalence, assay, layout } = problem;
    if (assay === null) return dorfman.solver(problem, largestPopulation);
    if (layout.poolSize === undefined) return searchSolver(assay, dorfmanSearch(problem));
    const block = remembered((size) => hierarchyBlock(poolTree(size), { prevalence, assay }));
    return blockSolver(assay, fillBlocks(layout.poolSize, block));
  },

  solverWork: (problem, largestPopulation, calls) =>
    problem.assay === null || problem.layout.poolSize !== undefined
      ? dorfman.solverWork(problem, largestPopulation, calls)
      : dorfmanSearchWork(problem, largestPopulation, calls),

  testsAt: (design, truePrevalence) => methodsFor(design).testsAt(design, truePrevalence),
  testCounts: (design) => methodsFor(design).testCounts(design),
  testCountsWork: (design) => methodsFor(design).testCountsWork(design),
};

function methodsFor({ assay }: Design): typeof hierarchyGroups {
  return assay === null ? dorfman : hierarchyGroups;
}
