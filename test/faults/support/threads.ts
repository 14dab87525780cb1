import { randomUUID } from 'node:crypto';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const PRELOAD = fileURLToPath(new URL('thread-faults.cjs', import.meta.url));

/** Controls the worker threads of a process that is started with `env`. */
export function threadFaults() {
  const file = join(tmpdir(), `poolwise-fault-${randomUUID()}`);
  const clear = () => rmSync(file, { force: true });
  return {
    env: { NODE_OPTIONS: `--require ${JSON.stringify(PRELOAD)}`, THREAD_FAULT_FILE: file },
    /** `exit`, `throw`, `leak` or `hold`, perhaps followed by ` once`. It ends with the test. */
    set(fault) {
      writeFileSync(`${file}.new`, fault);
      renameSync(`${file}.new`, file);
      onTestFinished(clear);
    },
    clear,
  };
}
