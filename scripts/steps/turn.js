import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ROOT } from './run.js';

const LOCK = join(ROOT, '.build.lock');

/** Runs `action` once no other command is installing or building in this checkout. */
export async function inTurn(action) {
  if (!tryLock()) {
    console.error(`Waiting for another install or build. If there is none, delete ${LOCK}.`);
    while (!tryLock()) await sleep(200);
  }
  const unlock = () => rmSync(LOCK, { force: true });
  process.once('exit', unlock);
  await action();
  process.off('exit', unlock);
  unlock();
}

function tryLock() {
  if (isAbandoned()) rmSync(LOCK, { force: true });
  try {
    writeFileSync(LOCK, String(process.pid), { flag: 'wx' });
    return true;
  } catch (error) {
    if (error.code === 'EEXIST') return false;
    throw error;
  }
}

function isAbandoned() {
  try {
    const holder = Number(readFileSync(LOCK, 'utf8'));
    process.kill(holder, 0);
    return holder === process.pid;
  } catch (error) {
    return error.code === 'ESRCH';
  }
}
