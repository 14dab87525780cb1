import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { xlsx } from '../files/xlsx.js';
import { sharedServer } from '../limits/support/servers.js';
import { clearResult, fuzz, FUZZ_OPTIONS, mutations } from './support/fuzz.js';
import { anyText, floatText, intText, mostly } from './support/values.js';

const server = sharedServer(() => ({ MAX_WORK_MS: '200' }));

const QUERY = `query Plan($p: Float! = 0.05, $all: Boolean! = true, $assay: AssayInput) {
  a: design(procedure: DORFMAN, prevalence: $p, assay: $assay) { ...Size savings @include(if: $all) }
  comparisonGrid(prevalences: [$p, 0.1]) { rows(limit: 2) { isBest @skip(if: $all) ... { poolSize } } }
  ... @include(if: $all) { __type(name: "Design") { name } }
} fragment Size on Design { poolSize }`;

const orAny = (usual) => mostly(usual, fc.jsonValue({ maxDepth: 3 }), 3);
const some = (fields) => fc.record(fields, { requiredKeys: [] });

const operation = fc.record(
  {
    query: orAny(
      fc.oneof(
        fc.constant(QUERY),
        fc.constant(QUERY),
        mutations(QUERY).map(String),
        fc.constantFrom('subscription { a }', 'type A { a: Int }', '{ ...A } fragment A on Query { ...A }'),
      ),
    ),
    operationName: mostly(fc.constant('Plan'), orAny(anyText)),
    variables: orAny(
      some({
        p: orAny(floatText('p').map(Number)),
        all: mostly(fc.boolean(), fc.constantFrom(null, 1), 2),
        assay: orAny(some({ sensitivity: orAny(fc.constant([0.9])) })),
      }),
    ),
    extensions: mostly(fc.constant({}), orAny(some({ persistedQuery: fc.jsonValue() }))),
  },
  { requiredKeys: ['query'] },
);

test('any JSON body gives answers or clear errors', FUZZ_OPTIONS, async () => {
  let answers = 0;
  await fuzz(400, orAny(mostly(operation, fc.array(orAny(operation), { maxLength: 3 }), 3)), async (body) => {
    if ((await clearResult(await server.post(body))).data?.a) answers++;
  });
  expect(answers).toBeGreaterThan(10);
});

test('a damaged body gives answers or clear errors, whatever its headers', FUZZ_OPTIONS, () => {
  const header = (...usual) => mostly(fc.constantFrom(...usual), fc.stringMatching(/^[!-~]{1,20}$/));
  const headers = fc.record({
    'content-type': header('application/json', 'application/json; charset=utf-16', 'application/graphql'),
    accept: header('*/*', 'application/graphql-response+json', 'multipart/mixed', 'text/html'),
  });
  const bodies = mutations(JSON.stringify({ query: QUERY, variables: { p: 0.1 } }));
  return fuzz(300, fc.tuple(bodies, headers), async ([body, headers]) => {
    await clearResult(await server.post(null, { body, headers }));
  });
});

test('any query string gives answers or clear errors', FUZZ_OPTIONS, () => {
  const text = (value) => (typeof value === 'string' ? value : JSON.stringify(value));
  const encode = (fields) =>
    String(new URLSearchParams(Object.entries(fields).map(([k, v]) => [k, text(v)])));
  const sound = encode({ query: QUERY, variables: { p: 0.1 } });
  const searches = fc.oneof(operation.map(encode), mutations(sound, `${sound}&${sound}`).map(String));
  return fuzz(300, searches, async (search) => {
    await clearResult(await fetch(`${server.url}/graphql?${search}`));
  });
});

test('any upload gives a worklist or a clear error', FUZZ_OPTIONS, async () => {
  const csv = 'sample_id,risk\n0041,0.05\n1E5,5%\n"ü, 2",0\n=A1,1\nlast,1e-300\n';
  const rows = [
    ['id', 'risk'],
    ['A', 0.1],
    [41, 0.02],
  ];
  const sound = [Buffer.from(csv), Buffer.from(`\ufeff${csv}`, 'utf16le'), Buffer.from(xlsx(rows))];
  const files = fc.oneof(fc.constantFrom(...sound), mutations(...sound), mutations(csv), fc.uint8Array());
  const stages = fc.array(floatText('sensitivity'), { maxLength: 3 }).map(String);
  const parameters = some({
    prevalence: mostly(floatText('prevalence'), anyText),
    maxPoolSize: mostly(intText('maxPoolSize'), anyText),
    sensitivity: mostly(stages, anyText),
    specificity: mostly(stages, anyText),
    encoding: mostly(fc.constantFrom('', 'utf-8', 'windows-1252', 'utf-16le', 'shift_jis'), anyText),
  });
  let worklists = 0;
  await fuzz(400, fc.tuple(files, parameters, fc.boolean()), async ([body, search, asJson]) => {
    const headers = asJson ? { accept: 'application/json' } : {};
    const url = `${server.url}/worklist?${new URLSearchParams(search)}`;
    const response = await fetch(url, { method: 'POST', body, headers });
    if (!response.ok) return void (await clearResult(response));
    worklists++;
    if (asJson) return expect((await clearResult(response)).expectedTests).toBeGreaterThanOrEqual(1);
    for (const { risk } of parse(await response.text(), { columns: true, bom: true }))
      expect(risk !== '' && risk >= 0 && risk <= 1, risk).toBe(true);
  });
  expect(worklists).toBeGreaterThan(40);
});
