import { readFileSync } from 'node:fs';
import { buildSubgraphSchema } from '@apollo/subgraph';
import { parse } from 'graphql';
import { serve, type Service } from './serve.js';

export interface Site {
  name: string;
  positivity: number;
  dailySamples?: number;
  largestValidatedPool?: number;
}

/** The lab's own subgraph. It does no planning: it only names each site's scenario. */
export function startLab(sites: Site[]): Promise<Service> {
  const typeDefs = parse(readFileSync(new URL('lab.graphql', import.meta.url), 'utf8'));
  const resolvers = {
    Query: { sites: () => sites },
    Site: {
      comparison: scenarioOf,
      dorfman: (site: Site) => ({ procedure: 'DORFMAN', ...scenarioOf(site) }),
    },
  };
  return serve({ schema: buildSubgraphSchema({ typeDefs, resolvers }) });
}

function scenarioOf(site: Site): object {
  return {
    prevalence: site.positivity,
    populationSize: site.dailySamples,
    maxPoolSize: site.largestValidatedPool,
  };
}
