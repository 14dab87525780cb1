import type { Problem } from '../../engine/design.js';
import type { TableMethod, TableRows } from '../../engine/procedure.js';
import { procedureNamed } from '../../engine/procedures.js';

/**
 * A table is kept in blocks of this many rows, the last of which may be shorter. A block is a stored
 * format: a float64 for each row's tests, an int32 for each row's first pool, and a byte for `capBinds`.
 */
const BLOCK_ROWS = 4096;

const ROW_BYTES = 12;

/** The block that holds a row, where rows count from 1. */
export function blockOf(row: number): number {
  return Math.floor((row - 1) / BLOCK_ROWS);
}

export function indexInBlock(row: number): number {
  return (row - 1) % BLOCK_ROWS;
}

export function tableMethod({ procedure }: Problem): TableMethod {
  return procedureNamed(procedure).table as TableMethod;
}

/** Each block has its own buffer, so that it can be transferred, and later evicted, alone. */
export function buildBlocks(problem: Problem, rowCount: number): Uint8Array[] {
  const table = tableMethod(problem).build(problem, rowCount);
  return Array.from({ length: blockOf(rowCount) + 1 }, (_, index) => {
    const start = index * BLOCK_ROWS;
    const end = Math.min(start + BLOCK_ROWS, rowCount);
    const bytes = new Uint8Array((end - start) * ROW_BYTES + 1);
    const rows = readBlock(bytes);
    rows.tests.set(table.tests.subarray(start, end));
    rows.firstPool.set(table.firstPool.subarray(start, end));
    bytes[bytes.length - 1] = Number(table.capBinds);
    return bytes;
  });
}

/** A view of a block that starts its own buffer. */
export function readBlock(bytes: Uint8Array): TableRows {
  const rowCount = Math.floor(bytes.length / ROW_BYTES);
  return {
    tests: new Float64Array(bytes.buffer, bytes.byteOffset, rowCount),
    firstPool: new Int32Array(bytes.buffer, bytes.byteOffset + 8 * rowCount, rowCount),
    capBinds: bytes[bytes.length - 1] === 1,
  };
}
