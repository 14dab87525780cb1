import { execFile } from 'node:child_process';
import { readdir, readFile } from 'node:fs/promises';
import { promisify } from 'node:util';

/** A process that runs now. One that has ended, but that its parent has not collected, does not count. */
export interface LiveProcess {
  pid: number;
  /** Digits that tell it from an earlier process with the same pid. */
  started: string;
  command: string;
}

export async function listProcesses(): Promise<LiveProcess[]> {
  if (process.platform !== 'linux') return askSystem();
  const pids = (await readdir('/proc')).filter((name) => /^\d+$/.test(name));
  const found: LiveProcess[] = [];
  // One at a time, so that a busy machine does not use up our file descriptors.
  for (const pid of pids) {
    const one = await readProc(Number(pid));
    if (one) found.push(one);
  }
  return found;
}

export async function findProcess(pid: number): Promise<LiveProcess | undefined> {
  if (process.platform === 'linux') return readProc(pid);
  return (await askSystem()).find((one) => one.pid === pid);
}

/** Linux is read directly, since small container images have no `ps`. */
async function readProc(pid: number): Promise<LiveProcess | undefined> {
  try {
    const stat = await readFile(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    if (fields[0] === 'Z' || fields[0] === 'X') return undefined;
    const command = await readFile(`/proc/${pid}/cmdline`, 'utf8');
    return { pid, started: fields[19], command: command.replaceAll('\0', ' ') };
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (['ENOENT', 'ESRCH', 'EACCES', 'EPERM'].includes(code)) return undefined;
    throw error;
  }
}

const UNIX_LISTING = {
  command: ['ps', '-axww', '-o', 'pid=', '-o', 'state=', '-o', 'lstart=', '-o', 'command='],
  line: /^\s*(\d+) +[^Z ]\S* +(.{24}) +(.*)$/gm,
};

const WINDOWS_LISTING = {
  command: [
    'powershell',
    '-NoProfile',
    '-Command',
    "Get-CimInstance Win32_Process | % { '{0} {1:o} {2}' -f $_.ProcessId, $_.CreationDate, $_.CommandLine }",
  ],
  line: /^(\d+) (\S+) (.*)$/gm,
};

async function askSystem(): Promise<LiveProcess[]> {
  const { command, line } = process.platform === 'win32' ? WINDOWS_LISTING : UNIX_LISTING;
  const { stdout } = await promisify(execFile)(command[0], command.slice(1), {
    env: { ...process.env, LC_ALL: 'C', TZ: 'UTC' },
    maxBuffer: Infinity,
  });
  return [...stdout.matchAll(line)].map(([, pid, started, text]) => ({
    pid: Number(pid),
    started: started.replace(/\D/g, ''),
    command: text,
  }));
}
