// Builds dist/ from the sources: the Prisma client, the server, and the pages.
import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const node = (args, env) =>
  execFileSync(process.execPath, args, { stdio: 'inherit', env: { ...process.env, ...env } });

rmSync('dist', { recursive: true, force: true });
if (existsSync('prisma/schema.prisma')) {
  // Prisma would download a schema engine that `generate` never runs. Naming any file stops that.
  node(['node_modules/prisma/build/index.js', 'generate', '--no-hints'], {
    PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
    CHECKPOINT_DISABLE: '1',
  });
}
node(['node_modules/typescript/bin/tsc', '--noCheck']);
if (existsSync('web/build.js')) node(['web/build.js']);
