import type { Store } from '../store/store.js';
import type { Settings } from './settings.js';

const QUERY =
  '{ comparison(prevalence: 0.05, populationSize: 100) { designs { procedure poolSize expectedTests } } }';

/** What a person sees at start-up. A worker has no `url`. */
export function banner(url: string | undefined, settings: Settings, store: Store | null): string {
  const place = settings.databaseUrl
    ? 'Postgres at DATABASE_URL'
    : `embedded Postgres in ${settings.dataDir}`;
  const storeText = store ? `${place} (${store.state})` : 'off';
  if (!url) return `Poolwise worker is ready for jobs. Store: ${storeText}`;
  const token = settings.apiToken ? ' -H "authorization: Bearer $API_TOKEN"' : '';
  return `Poolwise is ready at ${url}

  Dashboard  ${url}/
  GraphiQL   ${url}/graphiql
  API        ${url}/graphql
  Store      ${storeText}

Try:
  curl ${url}/graphql -H 'content-type: application/json'${token} \\
    -d '${JSON.stringify({ query: QUERY })}'
`;
}
