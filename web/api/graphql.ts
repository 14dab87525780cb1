import { Refusal, request, type ServerError } from './request.js';

/** Runs an operation, and throws its first error. What may fail alone is asked for alone. */
export async function graphql<Data>(query: string, variables: object, signal?: AbortSignal): Promise<Data> {
  const response = await request('graphql', {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ query, variables }),
    signal,
  });
  const { data, errors } = (await response.json()) as { data: Data; errors?: ServerError[] };
  if (errors?.length) throw new Refusal(errors[0]);
  return data;
}
