import { GraphiQL } from 'graphiql';
import { createElement } from 'react';
import { createRoot } from 'react-dom/client';
import { byId } from '../page/dom.js';
import { keepAccessible } from './accessibility.js';
import { EXAMPLES } from './examples.js';
import { fetcher } from './fetcher.js';

const root = byId('graphiql');
keepAccessible(root);
createRoot(root).render(
  createElement(
    GraphiQL,
    {
      fetcher,
      defaultTabs: EXAMPLES.map((query) => ({ query })),
      defaultEditorToolsVisibility: 'headers',
      forcedTheme: 'light',
    },
    createElement(GraphiQL.Logo, {}, createElement('a', { href: '.' }, 'Dashboard')),
  ),
);
