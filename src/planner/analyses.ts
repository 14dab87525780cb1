// Questions that are one task each: charged to the request, and run on the thread that suits their size.
import type { Comparison } from '../engine/comparison.js';
import type { Design } from '../engine/design.js';
import { distributionWork } from '../engine/distribution/distribution.js';
import { huffmanWork } from '../engine/huffman-bound.js';
import { performanceOf, rivalInputs, type Performance } from '../engine/performance.js';
import { procedureNamed } from '../engine/procedures.js';
import { decisionTreeWork } from '../engine/protocol/decision-tree.js';
import { simulateWork } from '../engine/protocol/simulate.js';
import { protocolStateWork } from '../engine/protocol/step.js';
import { minimaxWork } from '../engine/uncertainty/minimax.js';
import { robustnessWork } from '../engine/uncertainty/robustness.js';
import { checkBestPool, checkDesignSize } from './limits.js';
import type { Inquiry } from './planner.js';
import { findPlan } from './plans.js';
import type { TaskArguments, TaskName, TaskResult } from './workers/tasks.js';

export { quantile } from '../engine/distribution/quantile.js';

type Analysis<Name extends TaskName> = (
  inquiry: Inquiry,
  ...args: TaskArguments<Name>
) => Promise<TaskResult<Name>>;

export function analysis<Name extends TaskName>(
  name: Name,
  estimate: (...args: TaskArguments<Name>) => number,
  remedy?: string,
): Analysis<Name> {
  return async ({ planner, request }, ...args): Promise<TaskResult<Name>> => {
    const workMs = estimate(...args);
    request.chargeWork(workMs, remedy);
    return planner.workers.runCharged(request, { name, args, workMs });
  };
}

export const findProtocolState = analysis('protocolState', protocolStateWork);
export const findDecisionTree = analysis('decisionTree', decisionTreeWork, 'Lower maxDepth.');
export const findDistribution = analysis('testCountDistribution', distributionWork, 'Use simulate instead.');
export const runSimulation = analysis('simulate', simulateWork, 'Lower runs.');

const huffmanBound = analysis('huffmanBound', huffmanWork, 'Use entropyBound instead.');
const minimaxDesign = analysis('minimaxDesign', minimaxWork);
const robustness = analysis(
  'robustness',
  robustnessWork,
  'Pass fewer truePrevalences, or a smaller populationSize.',
);
const testsAt = analysis('testsAt', (design) => procedureNamed(design.procedure).testsAtWork(design));

export async function findHuffmanBound(inquiry: Inquiry, comparison: Comparison): Promise<number | null> {
  const { prevalence, populationSize } = comparison;
  return populationSize === null ? null : huffmanBound(inquiry, prevalence, populationSize);
}

export const findMinimaxDesign: Analysis<'minimaxDesign'> = async (inquiry, options) => {
  const design = await minimaxDesign(inquiry, options);
  checkBestPool(inquiry.planner.limits, design.upperBound, design.poolSize);
  return design;
};

export const findRobustness: Analysis<'robustness'> = async (inquiry, options) => {
  const { limits } = inquiry.planner;
  // Bad input is named before any limit is.
  robustnessWork(options);
  checkDesignSize(limits, {
    procedure: 'OPTIMAL_NESTED',
    prevalence: options.upperBound / 2,
    populationSize: options.populationSize ?? null,
    maxPoolSize: options.maxPoolSize ?? null,
    assay: null,
    layout: {},
  });
  const rows = await robustness(inquiry, options);
  for (const row of rows) checkBestPool(limits, options.upperBound, row.poolSize);
  return rows;
};

export async function findPerformance(
  inquiry: Inquiry,
  design: Design,
  truePrevalence: number,
): Promise<Performance> {
  const rival = rivalInputs(design, truePrevalence);
  const [best, tests] = await Promise.all([
    findPlan(inquiry, rival),
    testsAt(inquiry, design, rival.prevalence),
  ]);
  return performanceOf(rival, tests, best.tests);
}
