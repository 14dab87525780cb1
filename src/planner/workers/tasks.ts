import type { Plan, Problem } from '../../engine/design.js';
import { testCountDistribution } from '../../engine/distribution/distribution.js';
import { computeLines } from '../../engine/grid/line.js';
import { huffmanBound } from '../../engine/huffman-bound.js';
import { testsAt } from '../../engine/performance.js';
import { procedureNamed } from '../../engine/procedures.js';
import { decisionTree } from '../../engine/protocol/decision-tree.js';
import { simulate } from '../../engine/protocol/simulate.js';
import { protocolState } from '../../engine/protocol/step.js';
import { minimaxDesign } from '../../engine/uncertainty/minimax.js';
import { robustness } from '../../engine/uncertainty/robustness.js';
import { worklist } from '../../engine/worklist/worklist.js';
import { buildBlocks } from '../tables/blocks.js';
import { worklistOfFile } from './worklist-of-file.js';

/** One search for all the population sizes of a problem. */
function solveAll(problem: Problem, largest: number | null, sizes: (number | null)[]): Plan[] {
  const solver = procedureNamed(problem.procedure).solver(problem, largest);
  return sizes.map((size) => solver(size));
}

/** All that can run on a worker. Arguments and results must survive structured cloning. */
const TASKS = {
  buildBlocks,
  computeLines,
  decisionTree,
  huffmanBound,
  minimaxDesign,
  protocolState,
  robustness,
  simulate,
  solveAll,
  testCountDistribution,
  testsAt,
  worklist,
  worklistOfFile,
};

export type TaskName = keyof typeof TASKS;
export type TaskArguments<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>;
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export interface Task<Name extends TaskName = TaskName> {
  name: Name;
  args: TaskArguments<Name>;
  /** An estimate, in milliseconds of one core. */
  workMs: number;
}

export function perform<Name extends TaskName>({ name, args }: Task<Name>): TaskResult<Name> {
  return (TASKS[name] as (...args: unknown[]) => unknown)(...(args as unknown[])) as TaskResult<Name>;
}
