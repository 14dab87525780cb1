import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createFolder } from './data-folder.js';
import { findProcess } from './processes.js';

/**
 * One member's place in a list that processes share: a folder with an empty file for each member.
 * A file's name identifies its process, so a member that was killed drops out by itself.
 */
export class Roster {
  private entry?: string;

  constructor(private readonly folder: string) {}

  async join(): Promise<void> {
    this.entry ??= `${process.pid}_${(await findProcess(process.pid))?.started}_${randomUUID()}`;
    await createFolder(this.folder);
    await writeFile(join(this.folder, this.entry), '');
  }

  async leave(): Promise<void> {
    if (this.entry && existsSync(this.folder)) await rm(join(this.folder, this.entry), { force: true });
  }

  async hasOthers(): Promise<boolean> {
    for (const entry of await readdir(this.folder)) {
      const [, pid, started] = /^(\d+)_(\d+)_/.exec(entry) ?? [];
      if (!pid || entry === this.entry) continue;
      if ((await findProcess(Number(pid)))?.started === started) return true;
      await rm(join(this.folder, entry), { force: true });
    }
    return false;
  }
}
