import { comparisonOf, type Comparison } from '../engine/comparison.js';
import type { Design, DesignInputs, Plan } from '../engine/design.js';
import {
  checkContest,
  checkDesignInputs,
  checkScenario,
  designInputs,
  type Contest,
  type ContestOptions,
  type DesignOptions,
  type ScenarioOptions,
} from '../engine/inputs.js';
import { designOf, solve } from '../engine/solve.js';
import { checkBestPool, checkDesignSize, checkLimit } from './limits.js';
import type { Inquiry } from './planner.js';
import { fetchPlan, findPlan } from './plans.js';

export { accuracyOf } from '../engine/assay/accuracy.js';
export { procedureNamed, PROCEDURES } from '../engine/procedures.js';

/** About what GraphQL takes to write out one comparison. */
const COMPARISON_RESPONSE_MS = 0.08;

export async function planDesign(inquiry: Inquiry, options: DesignOptions): Promise<Design> {
  const inputs = checkDesignInputs(options);
  return checkedDesign(inquiry, inputs, await findPlan(inquiry, inputs));
}

export function planComparison(
  inquiry: Inquiry,
  options: ScenarioOptions & ContestOptions,
): Promise<Comparison> {
  return compareScenario(inquiry, options, checkContest(options));
}

/** A promise for each scenario, so that a bad one fails alone. */
export function planComparisons(
  inquiry: Inquiry,
  scenarios: ScenarioOptions[],
  options: ContestOptions,
): Promise<Comparison>[] {
  checkScenarioCount(inquiry, 'scenarios', scenarios.length);
  const contest = checkContest(options);
  inquiry.request.chargeWork(scenarios.length * COMPARISON_RESPONSE_MS);
  return scenarios.map((scenario) => {
    const comparison = compareScenario(inquiry, scenario, contest);
    // The query may not select it, and then nothing else looks at its failure.
    comparison.catch(() => {});
    return comparison;
  });
}

export function checkScenarioCount({ planner }: Inquiry, name: string, count: number): void {
  checkLimit(`The number of ${name}`, count, planner.limits.maxScenarios, 'Send them in several requests.');
}

async function compareScenario(
  inquiry: Inquiry,
  options: ScenarioOptions,
  contest: Contest,
): Promise<Comparison> {
  const scenario = checkScenario(options);
  const all = contest.procedures.map((name) => designInputs(name, scenario, contest.assay));
  for (const inputs of all) checkDesignSize(inquiry.planner.limits, inputs);
  const plans = await fetchPlans(inquiry, all);
  // A batch's scenarios all fetch at once, so as to share tables, and then take turns for the rest.
  await inquiry.request.pace(COMPARISON_RESPONSE_MS);
  return comparisonOf(
    scenario,
    contest,
    all.map((inputs, index) => checkedDesign(inquiry, inputs, plans[index] ?? solve(inputs))),
  );
}

type Fetched = (Plan | undefined)[];

function fetchPlans(inquiry: Inquiry, all: DesignInputs[]): Fetched | Promise<Fetched> {
  const plans = all.map((inputs) => {
    try {
      return fetchPlan(inquiry, inputs);
    } catch (error) {
      // Thrown on, it would leave the earlier promises with nobody to hear of their failure.
      return Promise.reject(error as Error);
    }
  });
  return plans.some((plan) => plan instanceof Promise)
    ? Promise.all(plans as Promise<Plan>[])
    : (plans as Fetched);
}

function checkedDesign({ planner }: Inquiry, inputs: DesignInputs, plan: Plan): Design {
  checkBestPool(planner.limits, inputs.prevalence, plan.poolSize);
  return designOf(inputs, plan);
}
