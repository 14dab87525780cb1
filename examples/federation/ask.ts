import type { FormattedExecutionResult } from 'graphql';

export async function ask<Data>(url: string, query: string): Promise<FormattedExecutionResult<Data>> {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query }),
  });
  return (await response.json()) as FormattedExecutionResult<Data>;
}
