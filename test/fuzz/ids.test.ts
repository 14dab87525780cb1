import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { sharedServer } from '../limits/support/servers.js';
import { createDatabase } from '../support/postgres.js';
import { clearResult, fuzz, FUZZ_OPTIONS, mutations } from './support/fuzz.js';
import { anyText, floatText, intText, mostly } from './support/values.js';

const server = sharedServer(async () => ({ DATABASE_URL: await createDatabase(), MAX_WORK_MS: '200' }));

const FIELDS = `__typename
  ... on Design { id testsPerSample accuracy { ppv } at(truePrevalence: 0.1) { regret } protocol { done } }
  ... on Comparison { id best { testsPerSample } }`;

let realIds;
beforeAll(async () => {
  const data = await server.data(`{
    design(procedure: STERRETT, prevalence: 0.05, populationSize: 100, poolSize: 7) { id }
    hierarchicalDesign(prevalence: 0.02, stages: [[10], [4, 3, 3]], assay: { sensitivity: [0.9, 0.95] }) { id }
    arrayDesign(prevalence: 0.02, populationSize: 90, masterPool: true,
      assay: { dilution: [{ poolSize: 1, sensitivity: 0.99 }, { poolSize: 64, sensitivity: 0.8 }] }) { id }
    comparison(prevalence: 0.05, populationSize: 100, maxPoolSize: 8) { id }
    comparisonGrid(prevalences: [0.1]) { id csvUrl }
  }`);
  const job = await server.data('mutation { startGrid(prevalences: [0.2]) { id } }');
  realIds = Object.values({ ...data, ...job }).map(({ id }) => id);
});

const inputsOf = (id) => Buffer.from(id.slice(id.indexOf('_') + 1), 'base64url').toString();
const withInputs = (id, text) => `${id.split('_')[0]}_${Buffer.from(text).toString('base64url')}`;

/** Ids that still decode, with one of their values replaced. */
function forged(id) {
  const pieces = inputsOf(id).split(/(null|true|[\d.]+|"[A-Z_]+")/);
  const odd = fc.constantFrom('null', '[]', '{}', 'false', '"ARRAY"', '"OPTIMAL_NESTED"', '"HIERARCHICAL"');
  return fc
    .tuple(fc.nat((pieces.length - 3) / 2), fc.oneof(floatText('prevalence'), intText('poolSize'), odd))
    .map(([place, value]) => withInputs(id, pieces.with(2 * place + 1, value).join('')));
}

const ids = () =>
  fc.oneof(
    anyText,
    fc.constantFrom(...realIds),
    mutations(...realIds).map(String),
    ...realIds.filter((id) => /^(design|comparison)_/.test(id)).map(forged),
  );

test('any id gives the node that has it, null or a clear error', FUZZ_OPTIONS, async () => {
  let found = 0;
  await fuzz(500, ids(), async (id) => {
    const query = `query ($id: ID!) { node(id: $id) { id ${FIELDS} } }`;
    const { data } = await clearResult(await server.post({ query, variables: { id } }));
    if (!data.node) return;
    expect(data.node.id).toBe(id);
    found++;
  });
  expect(found).toBeGreaterThan(50);
});

test('any id may be downloaded, cancelled or deleted', FUZZ_OPTIONS, () =>
  fuzz(100, ids(), async (id) => {
    const response = await fetch(`${server.url}/grids/${encodeURIComponent(id)}.csv`);
    if (response.ok) expect(await response.text()).toMatch(/^prevalence,/);
    else await clearResult(response);
    const query = 'mutation ($id: ID!) { cancelGrid(id: $id) { status } deleteGrid(id: $id) }';
    await clearResult(await server.post({ query, variables: { id } }));
  }),
);

test('any representations give entities or clear errors', FUZZ_OPTIONS, async () => {
  const orAny = (usual) => mostly(usual, fc.jsonValue({ maxDepth: 2 }));
  const representation = fc.record(
    {
      __typename: orAny(fc.constantFrom('Design', 'Comparison', 'Design', 'Comparison', 'GridJob')),
      id: fc.option(orAny(ids()), { nil: undefined, freq: 2 }),
      procedure: orAny(fc.constantFrom('DORFMAN', 'OPTIMAL_NESTED', 'HIERARCHICAL', 'ARRAY')),
      prevalence: orAny(floatText('prevalence').map(Number)),
      populationSize: orAny(intText('populationSize').map(Number)),
      maxPoolSize: orAny(intText('maxPoolSize').map(Number)),
    },
    { requiredKeys: ['__typename', 'id', 'prevalence'] },
  );
  let found = 0;
  await fuzz(200, fc.array(orAny(representation), { maxLength: 4 }), async (list) => {
    const query = `query ($list: [_Any!]!) { _entities(representations: $list) { ${FIELDS} } }`;
    const { data } = await clearResult(await server.post({ query, variables: { list } }));
    if (!data) return;
    expect(data._entities).toHaveLength(list.length);
    found += data._entities.filter(Boolean).length;
  });
  expect(found).toBeGreaterThan(50);
});
