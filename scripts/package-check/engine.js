import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../steps/run.js';

const CONSUMER = `
import { design, type Design } from 'poolwise/engine';

const best: Design = design({ procedure: 'DORFMAN', prevalence: 0.05, populationSize: 100 });
console.log(best.expectedTests);

// @ts-expect-error The types are real ones, not any.
export const misuse = () => design({ procedure: 'GUESSWORK', prevalence: 0.05 });
`;

/** Fails unless `tests` is Dorfman's cost for 100 samples at 5%: 20 pools of 5, each 1 + 5(1 − 0.95⁵). */
export function assertDorfmanTests(tests) {
  assert.ok(Math.abs(tests - 20 * (1 + 5 * (1 - 0.95 ** 5))) < 1e-9, `${tests} is not Dorfman's cost`);
}

/** Compiles a strict TypeScript program against `poolwise/engine`, declarations included, and runs it. */
export function checkEngine(project) {
  const compilerOptions = {
    strict: true,
    skipLibCheck: false,
    module: 'nodenext',
    target: 'es2022',
    types: [],
  };
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['consumer.ts'] }));
  writeFileSync(join(project, 'consumer.ts'), CONSUMER);
  execFileSync(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc')], {
    cwd: project,
    stdio: 'inherit',
  });
  assertDorfmanTests(Number(execFileSync(process.execPath, ['consumer.js'], { cwd: project, env: {} })));
}
