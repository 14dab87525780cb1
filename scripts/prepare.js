// npm runs this after an install, before packing, and when Poolwise is installed from git.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { compile, isCompiled } from './steps/compile.js';
import { ROOT } from './steps/run.js';

const hasBuildTools = existsSync(join(ROOT, 'node_modules/esbuild'));

// An install without development dependencies has nothing to build with. A package must never lack dist/.
if (!hasBuildTools && ['pack', 'publish'].includes(process.env.npm_command)) await import('./ready.js');
else if (hasBuildTools && !isCompiled()) await compile();
