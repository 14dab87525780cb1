import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run } from './run.js';

const packagesIn = (file) => JSON.parse(readFileSync(join(ROOT, file), 'utf8')).packages;

/** Whether npm's own record of node_modules has all that the lockfile asks for on this platform. */
export function isInstalled() {
  if (!existsSync(join(ROOT, 'node_modules/.package-lock.json'))) return false;
  const installed = packagesIn('node_modules/.package-lock.json');
  const { '': project, ...locked } = packagesIn('package-lock.json');
  const isOurBinary = (path, { os, cpu }) =>
    path.replace('node_modules/', '') in project.optionalDependencies &&
    os.includes(process.platform) &&
    cpu.includes(process.arch);
  return Object.entries(locked).every(([path, wanted]) =>
    path in installed
      ? installed[path].version === wanted.version && existsSync(join(ROOT, path))
      : wanted.optional && !isOurBinary(path, wanted),
  );
}

export async function install() {
  console.error('Installing dependencies…');
  // Two indirect dependencies warn that they want Node 22, in code that Poolwise never loads.
  const args = ['ci', '--include=dev', '--include=optional', '--no-audit', '--no-fund', '--loglevel=error'];
  await run('npm', args, { shell: process.platform === 'win32' });
}
