import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run } from './run.js';

const SOURCES = [
  'src',
  'web',
  'prisma',
  'scripts/steps',
  'tsconfig.json',
  'package.json',
  'package-lock.json',
];
const PRISMA_CLIENT = join(ROOT, 'src/store/generated');
const STAMP = join(ROOT, 'dist/.sources-hash');

/** Whether dist/ was built from the sources as they are now. Contents count, not dates. */
export function isCompiled() {
  return existsSync(PRISMA_CLIENT) && existsSync(STAMP) && readFileSync(STAMP, 'utf8') === hashSources();
}

/** Builds dist/: the Prisma client, the server, and the pages. Types are checked by `npm run typecheck`. */
export async function compile() {
  console.error('Building…');
  const hash = hashSources();
  const node = (...args) => run(process.execPath, args);
  rmSync(join(ROOT, 'dist'), { recursive: true, force: true });
  await node('node_modules/prisma/build/index.js', 'generate', '--no-hints');
  await node('node_modules/typescript/bin/tsc', '--noCheck');
  await node('web/build.js');
  writeFileSync(STAMP, hash);
}

function hashSources() {
  const hash = createHash('sha256');
  for (const file of SOURCES.flatMap(filesIn)) {
    const content = readFileSync(join(ROOT, file));
    hash.update(`${file}\0${content.length}\0`).update(content);
  }
  return hash.digest('hex');
}

function filesIn(source) {
  const path = join(ROOT, source);
  // An editor's lock file can be a link to nothing.
  const entry = statSync(path, { throwIfNoEntry: false });
  if (!entry || path === PRISMA_CLIENT) return [];
  if (!entry.isDirectory()) return [source];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesIn(join(source, name)));
}
