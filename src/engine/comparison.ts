import type { Design, ProcedureName } from './design.js';
import { entropyPerSample } from './entropy.js';
import {
  checkContest,
  checkScenario,
  designInputs,
  type Contest,
  type ContestOptions,
  type Scenario,
  type ScenarioOptions,
} from './inputs.js';
import { procedureNamed, PROCEDURES } from './procedures.js';
import { designOf, solve } from './solve.js';

export interface Comparison extends Scenario, Contest {
  /** In the order of `procedures`. */
  designs: Design[];
  best: Design;
  entropyPerSample: number;
  entropyBound: number | null;
}

/** Scores within this of the least, relative, tie for best. */
const TIE = 1e-12;

/** The best design of each procedure, side by side. */
export function compare(options: ScenarioOptions & ContestOptions): Comparison {
  const scenario = checkScenario(options);
  const contest = checkContest(options);
  const all = contest.procedures.map((name) => designInputs(name, scenario, contest.assay));
  return comparisonOf(
    scenario,
    contest,
    all.map((inputs) => designOf(inputs, solve(inputs))),
  );
}

export function comparisonOf(scenario: Scenario, contest: Contest, designs: Design[]): Comparison {
  const { prevalence, populationSize, maxPoolSize } = scenario;
  const entropy = entropyPerSample(prevalence);
  const scores = designs.map((design) => design.score);
  return {
    prevalence,
    populationSize,
    maxPoolSize,
    procedures: contest.procedures,
    assay: contest.assay,
    designs,
    best: designs[indexOfBest(scores, contest.procedures.map(rankOf))],
    entropyPerSample: entropy,
    entropyBound: populationSize === null ? null : populationSize * entropy,
  };
}

/** A procedure's place in the order that breaks ties, where simpler procedures come first. */
export function rankOf(name: ProcedureName): number {
  return PROCEDURES.indexOf(procedureNamed(name));
}

/** The least score wins and, of those that tie with it, the lowest rank. */
export function indexOfBest(scores: readonly number[], ranks: readonly number[]): number {
  let least = Infinity;
  for (const score of scores) least = Math.min(least, score);
  let best = -1;
  for (let index = 0; index < scores.length; index++) {
    if (scores[index] <= least * (1 + TIE) && (best < 0 || ranks[index] < ranks[best])) best = index;
  }
  return best;
}
