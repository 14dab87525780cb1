// Installs and builds whatever is out of date, so that any one npm script works on a fresh clone.
import { compile, isCompiled } from './steps/compile.js';
import { install, isInstalled } from './steps/install.js';
import { inTurn } from './steps/turn.js';

if (!isInstalled() || !isCompiled()) {
  await inTurn(async () => {
    if (!isInstalled()) await install();
    if (!isCompiled()) await compile();
  });
}
