import { graphql } from '../api/graphql.js';
import { Refusal } from '../api/request.js';
import type { Warning } from '../page/notices.js';

export interface Job {
  status: 'QUEUED' | 'RUNNING' | 'DONE' | 'FAILED' | 'CANCELLED';
  progress: number;
  error: string | null;
  grid: { rowCount: number; csvUrl: string | null; warnings: Warning[] } | null;
}

/** Returns the job's id. */
export async function startJob(variables: object): Promise<string> {
  const { startGrid } = await jobRequest<{ startGrid: { id: string } }>(
    `mutation StartGrid($range: RangeInput, $sizes: [Int!], $procedures: [ProcedureName!], $maxPoolSize: Int, $assay: AssayInput) {
      startGrid(prevalenceRange: $range, populationSizes: $sizes, procedures: $procedures, maxPoolSize: $maxPoolSize, assay: $assay) { id }
    }`,
    variables,
  );
  return startGrid.id;
}

/** Null if the server no longer holds the job. */
export async function queryJob(id: string, signal: AbortSignal): Promise<Job | null> {
  const { node } = await jobRequest<{ node: Job | null }>(
    `query Job($id: ID!) {
      node(id: $id) { ... on GridJob { status progress error grid { rowCount csvUrl warnings { code message } } } }
    }`,
    { id },
    signal,
  );
  return node;
}

export async function cancelJob(id: string): Promise<void> {
  await jobRequest('mutation CancelGrid($id: ID!) { cancelGrid(id: $id) { id } }', { id });
}

export async function deleteJob(id: string): Promise<void> {
  await jobRequest('mutation DeleteGrid($id: ID!) { deleteGrid(id: $id) }', { id });
}

function jobRequest<Data>(query: string, variables: object, signal?: AbortSignal): Promise<Data> {
  return graphql<Data>(query, variables, signal).catch((error: unknown) => {
    if (!(error instanceof Refusal && error.code === 'STORE_UNAVAILABLE')) throw error;
    throw new Error('Large grids need the server’s database, which is turned off or cannot be reached.');
  });
}
