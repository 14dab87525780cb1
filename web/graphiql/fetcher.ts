import type { GraphiQL } from 'graphiql';
import { getOperationAST, parse } from 'graphql';
import type { ComponentProps } from 'react';
import { tokenHeader } from '../api/token.js';

/** A token given to the dashboard in this tab serves here too, unless the headers editor has its own. */
export const fetcher: ComponentProps<typeof GraphiQL>['fetcher'] = async (operation, options) => {
  const headers = new Headers({ 'Content-Type': 'application/json', ...tokenHeader() });
  for (const [name, value] of Object.entries(options?.headers ?? {})) headers.set(name, String(value));
  // Just after a change of tab, GraphiQL still sends the name of the last tab's operation.
  const operationName = soleOperationName(operation.query) ?? operation.operationName;
  const response = await fetch('graphql', {
    method: 'POST',
    headers,
    body: JSON.stringify({ ...operation, operationName }),
  });
  return (await response.json()) as object;
};

function soleOperationName(query: string): string | undefined {
  try {
    return getOperationAST(parse(query))?.name?.value;
  } catch {
    // The server explains what is wrong with it.
    return undefined;
  }
}
