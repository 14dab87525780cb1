import { buildClientSchema, getIntrospectionQuery } from 'graphql';
import { auditServer } from 'graphql-http';
import { expect, test } from 'vitest';
import { bodyOfLength, JSON_TYPE, send } from './support/http.js';
import { aliases, codesOf, expectOverLimit, times } from './support/results.js';
import { sharedServer } from './support/servers.js';

// Every limit here is at its default.
const server = sharedServer();

test('the graphql-http audit finds no failure of a MUST', async () => {
  const musts = (await auditServer({ url: `${server.url}/graphql` })).filter(({ name }) =>
    /^MUST/.test(name),
  );
  expect(musts.length).toBeGreaterThan(10);
  expect(musts.filter(({ status }) => status !== 'ok').map(({ name }) => name)).toEqual([]);
});

test('the fullest ordinary introspection passes, but not many of them at once', async () => {
  const query = getIntrospectionQuery({
    specifiedByUrl: true,
    directiveIsRepeatable: true,
    schemaDescription: true,
    inputValueDeprecation: true,
    oneOf: true,
  });
  expect(buildClientSchema(await server.data(query)).getType('Design')).toBeDefined();
  expectOverLimit(await (await server.post(times(20, () => ({ query })))).json(), /introspection/);
  const names = (count) => `{ __type(name: "Design") { ${aliases(count - 1, 'name')} } }`;
  await server.data(names(1500));
  expectOverLimit(await server.graphql(names(1501)), /1,500, but is 1,501/);
});

test.for([
  ['with its length', {}],
  ['in chunks', { 'transfer-encoding': 'chunked' }],
  ['on a connection that is kept', { connection: 'keep-alive' }],
])('a body sent %s may have 16 MB, and its sender hears of the refusal', async ([, headers]) => {
  const post = (route, length) =>
    send(server.url + route, {
      method: 'POST',
      headers: { ...JSON_TYPE, ...headers },
      body: bodyOfLength(length),
    });
  expect((await post('/graphql', 2 ** 24)).status).toBe(200);
  for (const [route, length] of [
    ['/graphql', 2 ** 24 + 1],
    ['/worklist', 2 ** 25],
  ]) {
    const { status, text } = await post(route, length);
    expect(status).toBe(413);
    expectOverLimit(JSON.parse(text), /at most 16,777,216 bytes/);
  }
});

test("a body's JSON may be 20 deep, with 300,000 objects, 2,000,000 values and 50,000 odd keys", async () => {
  // The body itself adds two levels, two objects and one comma.
  const post = async (json) =>
    (await server.post(null, { body: `{"query":"{ __typename }","variables":{"unused":${json}}}` })).json();
  const nested = (depth) => '['.repeat(depth - 2) + ']'.repeat(depth - 2);
  const objects = (count) => `[${Array(count - 3).fill('{}')}]`;
  const values = (count) => `[${Array(count).fill(0)}]`;
  const keys = (count) => `{${times(16 + count, (n) => `"k${n}":0`)}}`;
  for (const [json, limit, message] of [
    [keys, 50_000, /unknown fields .* 50,000, but is 50,001/],
    [nested, 20, /depth .* 20, but is 21/],
    [objects, 300_000, /objects .* 300,000, but is 300,001/],
    [values, 2_000_000, /values .* 2,000,000, but is 2,000,001/],
  ]) {
    expect((await post(json(limit))).data).toEqual({ __typename: 'Query' });
    expectOverLimit(await post(json(limit + 1)), message);
  }
  expect((await post(JSON.stringify('\\"' + nested(100)))).errors).toBeUndefined();
  const byGet = await fetch(`${server.url}/graphql?query={__typename}&variables={"a":${nested(5000)}}`);
  expectOverLimit(await byGet.json(), /depth/);
});

test('the queries of a request may have 150,000 tokens between them', async () => {
  const query = (tokens) => `{ comparisonGrid(prevalences: [${'0.5 '.repeat(tokens - 12)}]) { rowCount } }`;
  expect((await server.data(query(150_000))).comparisonGrid.rowCount).toBe(4 * 149_988);
  expectOverLimit(await server.graphql(query(150_001)), /150,000 tokens/);
  const batch = await server.post([{ query: query(75_000) }, { query: query(75_001) }]);
  expectOverLimit(await batch.json(), /150,000 tokens/);
});

test('a query may select 10,000 fields, with its fragments written out', async () => {
  const query = (count) => `{ ${aliases(count, '__typename')} }`;
  expect(Object.keys(await server.data(query(10_000)))).toHaveLength(10_000);
  expectOverLimit(await server.graphql(query(10_001)), /10,000 fields/);
  const doubling = times(40, (n) => `fragment F${n} on Query { ...F${n + 1} ...F${n + 1} }`).join(' ');
  expectOverLimit(
    await server.graphql(`{ ...F0 } ${doubling} fragment F40 on Query { __typename }`),
    /10,000/,
  );
});

test('a query may be 20 fields and 100 brackets deep', async () => {
  const fields = (depth) =>
    `{ __type(name: "Int") { ${'ofType { '.repeat(depth - 2)} name ${'}'.repeat(depth - 2)} } }`;
  const brackets = (depth) => `{ ${'... { '.repeat(depth - 1)} __typename ${'}'.repeat(depth)}`;
  await server.data(fields(20));
  await server.data(brackets(100));
  for (const query of [fields(21), brackets(101), brackets(40_000)])
    expectOverLimit(await server.graphql(query), /depth/);
});

test('a name may have 128 characters', async () => {
  const query = (length) => `{ ${'a'.repeat(length)}: __typename }`;
  await server.data(query(128));
  expectOverLimit(await server.graphql(query(129)), /128, but is 129/);
});

test('a field may be repeated only as often as can be validated quickly', async () => {
  const query = (count) => `{ ${'__typename '.repeat(count)} }`;
  await server.data(query(447));
  expectOverLimit(await server.graphql(query(448)), /repeats/);
});

test('an error in a query of ordinary length tells its line', async () => {
  const result = await server.graphql(`{ ${aliases(500, '__typename')}\n  nothing }`);
  expect(codesOf(result)).toEqual(['GRAPHQL_VALIDATION_FAILED']);
  expect(result.errors[0].locations).toEqual([{ line: 2, column: 3 }]);
});
