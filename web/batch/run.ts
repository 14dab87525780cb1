import { queryDesign } from '../api/design.js';
import type { Scenario } from '../inputs/scenario.js';
import type { Warning } from '../page/notices.js';
import { Saved } from '../page/saved.js';
import type { ProcedureName } from '../procedures.js';

export type Outcome = 'NEGATIVE' | 'POSITIVE' | 'INVALID';

/** What the user entered with one click, and so what one undo takes back. */
export interface Entry {
  labels: string[];
  outcome: Outcome;
}

/** All there is to a batch: the server works out the rest from it. */
export interface Run {
  scenario: Scenario;
  procedure: ProcedureName;
  entries: Entry[];
}

export interface Pool {
  label: string;
  samples: number[];
}

export interface RunState {
  pending: Pool[];
  positive: number[];
  inferredPositive: number[];
  classifiedCount: number;
  testsUsed: number;
  done: boolean;
  warnings: Warning[];
}

export const savedRun = new Saved<Run>(
  'batch',
  ({ scenario, entries }) =>
    [scenario.prevalence, scenario.populationSize].every(Number.isFinite) &&
    entries.every(({ labels, outcome }) => Array.isArray(labels) && typeof outcome === 'string'),
);

export async function stateOf({ scenario, procedure, entries }: Run, signal: AbortSignal): Promise<RunState> {
  const results = entries.flatMap(({ labels, outcome }) => labels.map((label) => ({ label, outcome })));
  const { protocol } = await queryDesign<{ protocol: RunState }>(
    { ...scenario, procedure },
    `protocol(results: $results) {
      pending { label samples } positive inferredPositive classifiedCount testsUsed done warnings { code message }
    }`,
    signal,
    { results: ['[PoolResultInput!]!', results] },
  );
  return protocol;
}

/** The pools whose latest test failed. */
export function awaitingRepeat({ entries }: Run): Set<string> {
  const latest = new Map(entries.flatMap(({ labels, outcome }) => labels.map((label) => [label, outcome])));
  return new Set([...latest.keys()].filter((label) => latest.get(label) === 'INVALID'));
}
