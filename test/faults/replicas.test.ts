import { expect, test } from 'vitest';
import { times } from '../limits/support/results.js';
import { eventually, logOf, serverForTest } from '../limits/support/servers.js';
import { createDatabase, query } from '../support/postgres.js';
import { askGrid, askTable, NO_MEMORY, storeState, writesDone } from './support/answers.js';

test('four replicas migrate one database and write one table and one grid at once', async () => {
  const url = await createDatabase();
  const replicas = await Promise.all(times(4, () => serverForTest({ ...NO_MEMORY, DATABASE_URL: url })));
  const onEach = (action) => Promise.all(replicas.map(action));
  await onEach((replica) => eventually(() => storeState(replica)).toBe('ready'));
  const applied = await query(url, 'SELECT count(*)::int FROM _prisma_migrations GROUP BY migration_name');
  expect(new Set(applied.map(({ count }) => count))).toEqual(new Set([1]));

  const sizes = [60_000, 100_000, 30_001, 100_000];
  await onEach((replica, at) =>
    Promise.all([askTable(replica, 0.0001, sizes[at]), askGrid(replica, [0.1, 0.2])]),
  );
  await onEach(writesDone);

  expect(await query(url, 'SELECT row_count FROM stored_tables')).toEqual([{ row_count: 100_000 }]);
  expect(await query(url, 'SELECT count(*)::int FROM grid_rows')).toEqual([{ count: 16 }]);
  await onEach(async (replica, at) => {
    await eventually(() => askTable(replica, 0.0001, sizes[3 - at])).toBe('store');
    await eventually(() => askGrid(replica, [0.2, 0.1])).toMatchObject({ store: 2 });
    expect(logOf(replica).filter(({ level }) => level >= 50)).toEqual([]);
  });
});
