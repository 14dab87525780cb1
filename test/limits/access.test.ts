import { describe, expect, test } from 'vitest';
import { JSON_TYPE, send } from './support/http.js';
import { codesOf } from './support/results.js';
import { eventually, logOf, serverForTest, sharedServer } from './support/servers.js';

const QUERY = JSON.stringify({ query: '{ __typename }' });

/** With the status that each gives to a client that is let in. */
const DATA_ROUTES = [
  { method: 'POST', path: '/graphql', body: QUERY, status: 200 },
  { method: 'GET', path: '/graphql?query={__typename}', status: 200 },
  { method: 'GET', path: '/%67raphql?query={__typename}', status: 200 },
  { method: 'POST', path: '/worklist?prevalence=0.1', body: 'id\nA\n', status: 200 },
  { method: 'GET', path: `/grids/grid_${'0'.repeat(32)}.csv`, status: 503 },
  { method: 'GET', path: '/metrics', status: 200 },
];

async function expectOnDataRoutes(server, headers, refusal?) {
  for (const { method, path, body, status } of DATA_ROUTES) {
    const response = await send(server.url + path, { method, body, headers: { ...JSON_TYPE, ...headers } });
    expect(response.status, `${path} with ${JSON.stringify(headers)}`).toBe(refusal ?? status);
    if (refusal) expect(codesOf(JSON.parse(response.text))).toEqual([REFUSALS[refusal]]);
  }
}
const REFUSALS = { 401: 'UNAUTHENTICATED', 403: 'FORBIDDEN' };

const preflight = (server, origin) =>
  send(`${server.url}/graphql`, {
    method: 'OPTIONS',
    headers: {
      origin,
      'access-control-request-method': 'POST',
      'access-control-request-headers': 'authorization',
    },
  });

describe('by default', () => {
  const server = sharedServer();

  test('programs and its own pages need no extra header', async () => {
    const { port } = new URL(server.url);
    await expectOnDataRoutes(server, {});
    await expectOnDataRoutes(server, { host: `localhost:${port}`, origin: `http://localhost:${port}` });
    await expectOnDataRoutes(server, { host: `[::1]:${port}` });
    await expectOnDataRoutes(server, { origin: server.url, 'sec-fetch-site': 'same-origin' });
  });

  test.for([
    { origin: 'https://other.example' },
    { origin: 'null' },
    { origin: 'http://127.0.0.1:1', 'sec-fetch-site': 'same-site' },
    { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'script' },
    { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'iframe' },
    { host: 'other.example', origin: 'http://other.example', 'sec-fetch-site': 'same-origin' },
    { host: 'localhost.other.example' },
    { host: '127.0.0.1.other.example' },
  ])('a page of another site is kept out: %j', (headers) => expectOnDataRoutes(server, headers, 403));

  test('a link on another site can be followed, but starts no job', async () => {
    const headers = { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' };
    const follow = (query) => send(`${server.url}/graphql?${new URLSearchParams({ query })}`, { headers });
    expect((await follow('{ __typename }')).status).toBe(200);
    expect((await follow('mutation { startGrid(prevalences: [0.1]) { id } }')).status).toBe(405);
  });

  test('CORS is closed', async () => {
    const { headers } = await preflight(server, 'https://other.example');
    expect(Object.keys(headers).filter((name) => name.startsWith('access-control'))).toEqual([]);
  });

  test("the log is JSON, with each request's id and no warning", async () => {
    const idOf = async (headers) =>
      (await send(`${server.url}/graphql?query={a}`, { headers })).headers['x-request-id'];
    const ids = [
      await idOf({}),
      await idOf({ 'x-request-id': 'lims-7' }),
      await idOf({ 'x-request-id': '"; x' }),
    ];
    expect(ids).toEqual([
      expect.stringMatching(/^[\w-]{36}$/),
      'lims-7',
      expect.stringMatching(/^[\w-]{36}$/),
    ]);
    await eventually(() => logOf(server)).toEqual(
      expect.arrayContaining(
        ids.map((reqId) => expect.objectContaining({ reqId, route: '/graphql', status: 400 })),
      ),
    );
    expect(server.output.stderr).toMatch(/^(\{"level":30,.*\}\n)+/);
    expect(logOf(server).filter(({ level }) => level > 30)).toEqual([]);
  });

  test('/metrics counts latency, reuse and errors', async () => {
    const names = [
      'poolwise_http_request_duration_seconds_count{route="/graphql",status="200"}',
      'poolwise_reuse_total{source="computed"}',
      'poolwise_reuse_total{source="memory"}',
      'poolwise_graphql_errors_total{code="BAD_USER_INPUT"}',
    ];
    const read = () => Promise.all(names.map(async (name) => (await server.metric(name)) || 0));
    const before = await read();
    for (const prevalence of [0.07, 0.07, 7])
      await server.graphql(`{ comparison(prevalence: ${prevalence}, populationSize: 50) { id } }`);
    expect((await read()).map((value, index) => value - before[index])).toEqual([3, 1, 1, 1]);
  });
});

describe('with a token, origins and host names', () => {
  const TOKEN = 'a-long-secret';
  const ORIGIN = 'https://grafana.example';
  const authorization = `Bearer ${TOKEN}`;
  const server = sharedServer(() => ({
    API_TOKEN: TOKEN,
    CORS_ORIGINS: ORIGIN,
    ALLOWED_HOSTS: 'poolwise.example',
    LOG_LEVEL: 'debug',
  }));

  test('every data route needs the token, which is never logged', async () => {
    await expectOnDataRoutes(server, {}, 401);
    for (const wrong of ['Bearer', TOKEN, `Basic ${TOKEN}`, `${authorization}x`, authorization.slice(0, -1)])
      await expectOnDataRoutes(server, { authorization: wrong }, 401);
    await expectOnDataRoutes(server, { authorization });
    await send(`${server.url}/nowhere?token=${TOKEN}`);
    await eventually(() => logOf(server).some(({ status }) => status === 404)).toBe(true);
    expect(server.output.stdout + server.output.stderr).not.toContain(TOKEN.slice(0, -1));
  });

  test('pages and health checks need no token', async () => {
    for (const path of ['/', '/graphiql', '/healthz', '/readyz'])
      expect((await send(server.url + path)).status).toBe(200);
  });

  test('only the listed origins and names are let in', async () => {
    await expectOnDataRoutes(server, { authorization, origin: ORIGIN, 'sec-fetch-site': 'cross-site' });
    await expectOnDataRoutes(server, { authorization, host: 'Poolwise.example:443' });
    await expectOnDataRoutes(server, { authorization, origin: `${ORIGIN}.other.example` }, 403);
    await expectOnDataRoutes(server, { authorization, host: 'other.example' }, 403);
    expect((await preflight(server, ORIGIN)).headers).toMatchObject({
      'access-control-allow-origin': ORIGIN,
      'access-control-allow-headers': 'authorization',
    });
    expect(
      (await preflight(server, 'https://other.example')).headers['access-control-allow-origin'],
    ).toBeUndefined();
  });
});

test('listening beyond loopback with no token logs a warning', async () => {
  const server = await serverForTest({ HOST: '0.0.0.0' });
  await eventually(() => logOf(server)).toContainEqual(
    expect.objectContaining({ level: 40, msg: expect.stringContaining('no API_TOKEN') }),
  );
});
