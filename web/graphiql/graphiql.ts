import { GraphiQL } from 'graphiql';
import { createElement, type ComponentProps } from 'react';
import { createRoot } from 'react-dom/client';
import { tokenHeader } from '../api/token.js';
import { EXAMPLES } from './examples.js';

type Fetcher = ComponentProps<typeof GraphiQL>['fetcher'];

/** A token given to the dashboard in this tab serves here too, unless the headers editor has its own. */
const fetcher: Fetcher = async (operation, options) => {
  const headers = new Headers({ 'Content-Type': 'application/json', ...tokenHeader() });
  for (const [name, value] of Object.entries(options?.headers ?? {})) headers.set(name, String(value));
  const response = await fetch('graphql', { method: 'POST', headers, body: JSON.stringify(operation) });
  return (await response.json()) as object;
};

createRoot(document.getElementById('graphiql')!).render(
  createElement(
    GraphiQL,
    { fetcher, defaultTabs: EXAMPLES.map((query) => ({ query })), defaultEditorToolsVisibility: 'headers' },
    createElement(GraphiQL.Logo, {}, createElement('a', { href: '.' }, 'Dashboard')),
  ),
);
