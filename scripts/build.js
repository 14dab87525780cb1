// Builds dist/, whether or not the sources have changed.
import { compile } from './steps/compile.js';

await compile();
