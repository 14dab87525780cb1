export { accuracyOf } from './assay/accuracy.js';
export type { Assay, AssayOptions, DilutionPoint } from './assay/assay.js';
export { compare, type Comparison } from './comparison.js';
export type { Accuracy, Design, Layout, PoolGroup, ProcedureName, Stages } from './design.js';
export {
  testCountDistribution,
  type TestCountDistribution,
  type TestCountProbability,
} from './distribution/distribution.js';
export { quantile } from './distribution/quantile.js';
export { entropyPerSample } from './entropy.js';
export { Refusal, type RefusalCode } from './errors.js';
export { huffmanBound } from './huffman-bound.js';
export type { ContestOptions, DesignOptions, ScenarioOptions } from './inputs.js';
export { performanceAt, type Performance } from './performance.js';
export { PROCEDURES } from './procedures.js';
export { decisionTree, type DecisionNode } from './protocol/decision-tree.js';
export type { ListedPool } from './protocol/listed-pool.js';
export { simulate, type Simulation, type SimulationOptions } from './protocol/simulate.js';
export { protocolState, type Outcome, type PoolResult, type ProtocolState } from './protocol/step.js';
export { design } from './solve.js';
export { minimaxDesign, type MinimaxDesign, type MinimaxOptions } from './uncertainty/minimax.js';
export { robustness, type RobustnessOptions, type RobustnessRow } from './uncertainty/robustness.js';
export type { Warning } from './warnings.js';
export {
  worklist,
  type Sample,
  type Worklist,
  type WorklistOptions,
  type WorklistPool,
} from './worklist/worklist.js';
