// Installs Poolwise outside the checkout, as a user would, and tries what was installed.
// An installed package ignores our lockfile, so this also tries the newest indirect dependencies.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkEngine } from './package-check/engine.js';
import { checkExecutable } from './package-check/executable.js';
import { ROOT } from './steps/run.js';

// A user's shell has none of the variables that `npm run` adds.
for (const name of Object.keys(process.env)) {
  if (/^npm_(package|lifecycle|command|config_local_prefix)/.test(name)) delete process.env[name];
}

const scratch = mkdtempSync(join(tmpdir(), 'poolwise package '));
const npm = (cwd, ...args) =>
  execFileSync('npm', [...args, '--loglevel=error'], { cwd, encoding: 'utf8' }).trim();

const SOURCES = {
  'npm pack': () => join(scratch, npm(ROOT, 'pack', '--pack-destination', scratch).split('\n').at(-1)),
  // This one installs the last commit, not the working tree.
  'a git URL': () => `git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}`,
};

try {
  for (const [name, source] of Object.entries(SOURCES)) {
    const project = join(scratch, name);
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
    npm(project, 'install', '--no-audit', '--no-fund', source());
    checkEngine(project);
    await checkExecutable(project);
    console.log(`Installed from ${name}, the executable and the engine work.`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
