import type { ProcedureName } from '../../engine/design.js';
import { batches } from '../batches.js';
import type { Budget } from '../budget/budget.js';
import { tableBytes } from '../budget/usage.js';
import { PATIENCE_MS, whilePatient, type Database } from '../database/database.js';
import type { BlockKey, StoredTable, TableRecord } from '../records.js';
import type { WriteQueue } from '../write-queue.js';
import { discardBlock, readBlocks } from './blocks.js';
import { writeTable } from './write-table.js';

/** About 3 MB. */
const BLOCKS_PER_READ = 64;

export class Tables {
  constructor(
    private readonly database: Database,
    private readonly writes: WriteQueue,
    private readonly budget: Budget,
  ) {}

  /** Undefined for a block that is missing or bad, or that the store cannot give in time. Never rejects. */
  async readBlocks(wanted: BlockKey[]): Promise<(Uint8Array | undefined)[]> {
    const blocks: (Uint8Array | undefined)[] = [];
    for (const batch of whilePatient(batches(wanted, BLOCKS_PER_READ))) {
      const found = await this.database.optional(() =>
        this.database.read((client) =>
          readBlocks(client, batch, (key, version) => this.discard(key, version)),
        ),
      );
      if (!found) break;
      blocks.push(...found);
    }
    return wanted.map(({ tableKey }, place) => {
      if (blocks[place]) this.budget.noteUse('tables', tableKey);
      return blocks[place];
    });
  }

  /** Keeps a table that is served from memory from looking unused. */
  noteUse(key: string): void {
    this.budget.noteUse('tables', key);
  }

  /** Takes all of a table's blocks, which must not change afterwards, and later writes those that are new. */
  save(table: TableRecord, blocks: Uint8Array[]): void {
    const bytes = tableBytes(blocks);
    if (bytes > this.budget.maxBytes) return;
    this.writes.add(`table ${table.key}`, {
      bytes,
      run: (client) => writeTable(client, table, blocks).finally(() => this.budget.enforce()),
    });
  }

  /** Throws `StoreUnavailableError`. */
  async list(engineVersion: number, offset: number, limit: number): Promise<StoredTable[]> {
    await this.writes.flush(PATIENCE_MS);
    const tables = await this.database.read((client) =>
      client.table.findMany({
        select: { procedure: true, prevalence: true, maxPoolSize: true, rowCount: true, bytes: true },
        where: { engineVersion, rowCount: { gt: 0 } },
        orderBy: [{ prevalence: 'asc' }, { key: 'asc' }],
        skip: offset,
        take: limit,
      }),
    );
    return tables.map((table) => ({
      ...table,
      procedure: table.procedure as ProcedureName,
      bytes: Number(table.bytes),
    }));
  }

  private discard(key: BlockKey, version: string): void {
    this.database.report(new Error(`Block ${key.index} of table ${key.tableKey} fails its checksum.`));
    this.writes.add(`bad block ${key.index} ${key.tableKey}`, {
      bytes: 0,
      run: (client) => discardBlock(client, key, version),
    });
  }
}
