import { awaitOwnershipChanges, changeOwnership } from '../database/ownership.js';
import type { PrismaClient } from '../generated/client.js';
import type { GridRecord } from '../records.js';
import { changeFamily } from './delete-grids.js';
import { storedFamily, writeInputs } from './inputs.js';
import { writeLines } from './lines.js';
import { missingLines } from './missing-lines.js';

/** Writes whatever the store lacks of a whole grid. */
export async function writeGrid(client: PrismaClient, grid: GridRecord, lines: Uint8Array): Promise<void> {
  if (!(await adoptGrid(client, grid))) {
    await writeInputs(client, grid);
    await adoptGrid(client, grid);
  }
  // An eviction that began before this grid was listed may be deleting lines that it shares.
  await awaitOwnershipChanges(client);
  await writeLines(client, grid, grid.prevalences, lines, await missingLines(client, grid));
}

/** Readies a stored grid for lines from this version of the engine. False if its inputs are not stored. */
export async function adoptGrid(client: PrismaClient, grid: GridRecord): Promise<boolean> {
  const family = await storedFamily(client, grid.id);
  if (family === undefined) return false;
  if (family !== grid.family) await changeOwnership(client, (transaction) => changeFamily(transaction, grid));
  return true;
}
