import pg from 'pg';

/** The rows of one statement, run on a connection of its own. */
export async function query(url: string, sql: string, params?: unknown[]) {
  const client = new pg.Client(url);
  // A lost connection also rejects the query, which is where a test sees it.
  client.on('error', () => undefined);
  await client.connect();
  try {
    return (await client.query(sql, params)).rows;
  } finally {
    await client.end();
  }
}
