import { ApolloClient, gql, InMemoryCache } from '@apollo/client';
import { BatchHttpLink } from '@apollo/client/link/batch-http';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createDatabase } from '../support/postgres.js';
import { startServer } from '../support/server.js';
import { DIFFERENT, EQUAL, SELECTIONS } from './questions.js';

let server;
beforeAll(async () => {
  server = await startServer({ DATABASE_URL: await createDatabase() });
});
afterAll(() => server.stop());

function connect() {
  const batchSizes = [];
  const link = new BatchHttpLink({
    uri: `${server.url}/graphql`,
    batchMax: 100,
    fetch(url, init) {
      batchSizes.push(JSON.parse(init.body).length);
      return fetch(url, init);
    },
  });
  const possibleTypes = { Node: ['Design', 'Comparison', 'ComparisonGrid', 'GridJob'] };
  return { client: new ApolloClient({ link, cache: new InMemoryCache({ possibleTypes }) }), batchSizes };
}

describe.each(Object.keys(SELECTIONS))('%s', (type) => {
  const queryOf = (field) => gql(`{ answer: ${field} { ... on ${type} { ${SELECTIONS[type]} } } }`);
  const askAll = (client, fields) =>
    Promise.all(fields.map(async (field) => (await client.query({ query: queryOf(field) })).data.answer));
  const fields = DIFFERENT[type];

  test('different inputs have different ids, so the cache keeps every answer as it was sent', async () => {
    const { client, batchSizes } = connect();
    const answers = await askAll(client, fields);
    expect(batchSizes).toEqual([fields.length]);
    expect(new Set(answers.map(({ id }) => id)).size).toBe(fields.length);
    for (const field of fields) {
      const sent = await server.data(`{ answer: ${field} { ${SELECTIONS[type]} } }`);
      expect(client.readQuery({ query: queryOf(field) }), field).toMatchObject(sent);
    }
  });

  test('node gives each answer again, to a client with an empty cache', async () => {
    const answers = await askAll(connect().client, fields);
    const nodes = answers.map(({ id }) => `node(id: "${id}")`);
    expect(await askAll(connect().client, nodes)).toEqual(answers);
  });

  test('equal inputs share one id and one answer, however they are written', async () => {
    for (const spellings of EQUAL[type]) {
      // With a cache each, since one cache would make two answers with one id look equal.
      const answers = await Promise.all(spellings.map((field) => askAll(connect().client, [field])));
      answers.forEach((answer, index) => expect(answer, spellings[index]).toEqual(answers[0]));
    }
  });
});

test("a comparison's designs are the cache entries of the same designs asked for alone", async () => {
  const { client } = connect();
  await client.query({
    query: gql`
      {
        comparisons(scenarios: [{ key: "North", prevalence: 0.05, populationSize: 100 }]) {
          comparison {
            designs {
              id
              poolSize
            }
          }
        }
      }
    `,
  });
  const { design } = await server.data(
    '{ design(procedure: STERRETT, prevalence: 0.05, populationSize: 100) { __typename id } }',
  );
  const fragment = gql('fragment Size on Design { poolSize }');
  expect(client.readFragment({ id: client.cache.identify(design), fragment })).toMatchObject({ poolSize: 7 });
});

test('a job and its grid have different ids, and the grid has the id of the same grid in a query', async () => {
  const { client } = connect();
  const inputs = '(prevalences: [0.02, 0.04], populationSizes: [30])';
  const { startGrid } = (await client.mutate({ mutation: gql(`mutation { startGrid${inputs} { id } }`) }))
    .data;
  const { comparisonGrid } = await server.data(`{ comparisonGrid${inputs} { id } }`);
  const query = gql(`{ node(id: "${startGrid.id}") { id ... on GridJob { grid { id } } } }`);
  const gridId = async () => (await client.query({ query, fetchPolicy: 'network-only' })).data.node.grid?.id;
  await expect.poll(gridId, { timeout: 60_000 }).toBe(comparisonGrid.id);
  expect(startGrid.id).not.toBe(comparisonGrid.id);
});

test('a refused operation leaves the rest of its batch standing', async () => {
  const { client, batchSizes } = connect();
  const query = gql('query ($p: Float!) { design(procedure: DORFMAN, prevalence: $p) { id poolSize } }');
  const results = await Promise.allSettled(
    [0.05, 5, 0.01].map((p) => client.query({ query, variables: { p } })),
  );
  expect(batchSizes).toEqual([3]);
  expect(results).toMatchObject([
    { value: { data: { design: { poolSize: 5 } } } },
    { reason: { errors: [{ extensions: { code: 'BAD_USER_INPUT' } }] } },
    { value: { data: { design: { poolSize: 11 } } } },
  ]);
});
