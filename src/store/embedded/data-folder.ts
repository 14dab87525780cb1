import { mkdir, readFile, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';

/** What lies in DATA_DIR. Every name starts with "postgres", since the folder may hold a user's files too. */
export class DataFolder {
  readonly path: string;
  /** Postgres's own data directory. It appears only once it is complete. */
  readonly cluster: string;
  readonly password: string;
  readonly port: string;
  readonly log: string;
  /** The servers that use this Postgres. */
  readonly users: string;
  /** The server that is starting or stopping it. */
  readonly lock: string;

  constructor(dataDir: string) {
    this.path = resolve(dataDir);
    this.cluster = join(this.path, 'postgres');
    this.password = `${this.cluster}.password`;
    this.port = `${this.cluster}.port`;
    this.log = `${this.cluster}.log`;
    this.users = `${this.cluster}.users`;
    this.lock = `${this.cluster}.lock`;
  }

  async create(): Promise<void> {
    await mkdir(this.path, { recursive: true, mode: 0o700 });
  }

  /** A name that is the same by whatever path the folder is reached, and differs for a copy of it. */
  async identity(): Promise<string> {
    const { dev, ino } = await stat(this.path, { bigint: true });
    return `poolwise-${dev.toString(36)}-${ino.toString(36)}`;
  }
}

/** A small file's text, or '' if there is no such file. */
export async function readIfPresent(file: string): Promise<string> {
  try {
    return (await readFile(file, 'utf8')).trim();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return '';
    throw error;
  }
}
