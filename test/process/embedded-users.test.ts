import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { query } from '../support/query.js';
import { canBeOrdinary, installHost, ordinaryUser, ordinaryUsersFolder } from './support/host.js';
import { isRoot, postgresIn, postmasterPid, scratchFolder, stillAlive } from './support/system.js';

/** Runs a host to its clean end, and gives its postmaster as it was. */
async function runThrough(host, dataDir: string) {
  // PL/pgSQL is a library that Postgres loads late, by its full path.
  await query(await host.url(), 'DO $$ BEGIN END $$');
  const [postmaster] = stillAlive([postmasterPid(dataDir)]);
  expect(await host.stop()).toBe(0);
  expect(postgresIn(dataDir)).toEqual([]);
  return postmaster;
}

describe('the embedded Postgres', () => {
  test('runs when it, its data and TMPDIR are all in a closed folder, which stays closed', async () => {
    const home = scratchFolder(0o700);
    const dataDir = join(home, '.local', 'share', 'poolwise');
    const host = installHost(home, { copy: true }).start(dataDir, { env: { ...process.env, TMPDIR: home } });
    const { uid, command } = await runThrough(host, dataDir);
    expect(uid).not.toBe(0);
    expect(statSync(home).mode & 0o777).toBe(0o700);
    const program = command.slice(0, command.indexOf(' -D '));
    if (!program.startsWith(home)) expect(statSync(program, { throwIfNoEntry: false })).toBeUndefined();
  });

  test('runs under a strict umask, whatever PG variables are set', async () => {
    const dataDir = scratchFolder();
    const installation = installHost(scratchFolder(), { copy: true });
    const env = { ...process.env, PGDATA: '/nowhere', PGPORT: '1', PGTZ: 'Nowhere', LC_ALL: 'xx_XX' };
    const umask = process.umask(0o077);
    const host = installation.start(dataDir, { env });
    process.umask(umask);
    await runThrough(host, dataDir);
  });

  test.runIf(isRoot)('runs as nobody when root has no user named postgres', async () => {
    const tools = scratchFolder();
    writeFileSync(join(tools, 'id'), '#!/bin/sh\n[ "$1" != postgres ] && exec /usr/bin/id "$@"\n', {
      mode: 0o755,
    });
    const dataDir = scratchFolder();
    const host = installHost().start(dataDir, {
      env: { ...process.env, PATH: `${tools}:${process.env.PATH}` },
    });
    expect((await runThrough(host, dataDir)).uid).toBe(ordinaryUser.uid);
  });
});

describe.runIf(canBeOrdinary)('for an ordinary user, the embedded Postgres', () => {
  test('runs from a read-only installation whose install scripts were skipped', async () => {
    const folder = scratchFolder(0o755);
    const installation = installHost(folder, { copy: true });
    const libraries = join(installation.binaries, 'native', 'lib');
    for (const entry of readdirSync(libraries, { withFileTypes: true })) {
      if (entry.isSymbolicLink()) rmSync(join(libraries, entry.name));
    }
    execFileSync('chmod', ['-R', 'a+rX,a-w', folder]);
    const dataDir = join(ordinaryUsersFolder(), 'data');
    const { uid } = await runThrough(installation.start(dataDir, ordinaryUser), dataDir);
    expect(uid).toBe(ordinaryUser.uid ?? process.getuid!());
  });

  test('refuses a folder that the user cannot write to, in one line', async () => {
    const folder = scratchFolder(0o755);
    const installation = installHost(folder);
    chmodSync(join(folder, 'host.mjs'), 0o644);
    const host = installation.start(scratchFolder(0o555), ordinaryUser);
    expect(await host.ended).toBe(1);
    expect(host.stderr).toMatch(/^.*DATA_DIR.*not writable.*Set DATA_DIR to a folder of your own.*\n$/);
  });
});
