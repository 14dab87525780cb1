import { queryDesign } from '../api/design.js';
import { askEach, type Answers } from '../api/each-procedure.js';
import type { Scenario } from '../inputs/scenario.js';
import type { Warning } from '../page/notices.js';
import { proceduresFor, type Procedure } from '../procedures.js';
import { workloadOf, type Workload } from './workload.js';

export interface PoolGroup {
  poolSize: number;
  count: number;
  stages: number[][] | null;
  side: number | null;
}

export interface Accuracy {
  sensitivity: number | null;
  specificity: number | null;
}

export interface Design {
  poolSize: number;
  partition: PoolGroup[] | null;
  expectedTests: number;
  savings: number;
  maxRounds: number | null;
  accuracy: Accuracy;
  warnings: Warning[];
}

export interface Option extends Design, Workload {
  procedure: Procedure;
}

export interface Options {
  /** The first is Dorfman's, the simplest. */
  all: Option[];
  /** The fewest tests for each positive found, which with a perfect assay is the fewest tests. */
  leanest: Option;
  refused: Answers<Design>['refused'];
}

const FIELDS = `poolSize partition { poolSize count stages side } expectedTests savings maxRounds
  accuracy { sensitivity specificity } warnings { code message }`;

/** Each procedure's best design. */
export async function loadOptions(scenario: Scenario, signal: AbortSignal): Promise<Options> {
  const { answered, refused } = await askEach(proceduresFor(scenario.assay), ({ name }) =>
    queryDesign<Design>({ ...scenario, procedure: name }, FIELDS, signal),
  );
  const all = answered.map(({ procedure, answer }) => ({
    ...answer,
    ...workloadOf({ ...scenario, procedure: procedure.name }, answer, signal),
    procedure,
  }));
  // A later procedure is more trouble, so it must win by more than rounding.
  const leanest = all.reduce((best, option) => (score(option) < score(best) * (1 - 1e-12) ? option : best));
  return { all, leanest, refused };
}

function score({ expectedTests, accuracy }: Design): number {
  return expectedTests / (accuracy.sensitivity ?? 1);
}
