import { checkCount } from '../../engine/checks.js';
import { warningBits, warningsOf } from '../../engine/grid/line.js';
import { GridPage, pagePrevalences } from '../../engine/grid/page.js';
import type { Warning } from '../../engine/warnings.js';
import type { GridRecord } from '../../store/records.js';
import { checkLimit } from '../limits.js';
import type { Inquiry } from '../planner.js';
import { usingStore } from '../with-store.js';
import { chargeAxes, chargeLines } from './grid-limits.js';
import type { Grid } from './grids.js';

/** A stored grid may be far too large to hold, so all of it is read in parts of about this size. */
const PART_BYTES = 2 ** 21;

export interface Paging {
  offset: number;
  limit?: number | null;
}

/** Rows of a grid, of which the response will hold `fieldCount` values each. */
export async function readPage(
  inquiry: Inquiry,
  grid: Grid,
  paging: Paging,
  fieldCount: number,
): Promise<GridPage> {
  const offset = Math.min(checkCount('offset', paging.offset, 0), grid.rowCount);
  const limit = paging.limit == null ? Infinity : checkCount('limit', paging.limit, 0);
  const rowCount = Math.min(limit, grid.rowCount - offset);
  const remedy = 'Page with offset and limit, or download csvUrl.';
  checkLimit('The number of rows in one page', rowCount, inquiry.planner.limits.maxGridRows, remedy);
  inquiry.request.chargeGridValues(rowCount * fieldCount);

  const { record } = grid;
  const prevalences =
    rowCount === grid.rowCount ? record.prevalences : pagePrevalences(grid, offset, rowCount);
  chargeAxes(inquiry, prevalences.length + (grid.populationSizes?.length ?? 0));
  if (!grid.lines || prevalences !== record.prevalences) chargeLines(inquiry, record, prevalences.length);
  return new GridPage(grid, record.shape, await readLines(inquiry, grid, prevalences), offset, rowCount);
}

/** Every row, in pages of whole lines. Reading goes at the client's pace and is not charged, but computing is. */
export async function* allPages(inquiry: Inquiry, grid: Grid): AsyncGenerator<GridPage> {
  const { record } = grid;
  chargeLines(inquiry, record, 0, linesPerPart(record));
  const pageRows = linesPerPart(record) * (grid.rowCount / grid.prevalences.length);
  for (let offset = 0; offset < grid.rowCount; offset += pageRows) {
    const rowCount = Math.min(pageRows, grid.rowCount - offset);
    const lines = await readLines(inquiry, grid, pagePrevalences(grid, offset, rowCount));
    yield new GridPage(grid, record.shape, lines, offset, rowCount);
  }
}

export async function gridWarnings(inquiry: Inquiry, grid: Grid): Promise<Warning[]> {
  const { record } = grid;
  if (grid.lines) return warningsOf(warningBits(record.shape, grid.lines));
  const partLines = linesPerPart(record);
  chargeLines(inquiry, record, record.prevalences.length, partLines);
  let bits = 0;
  for (let start = 0; start < record.prevalences.length; start += partLines) {
    const part = record.prevalences.slice(start, start + partLines);
    bits |= warningBits(record.shape, await readLines(inquiry, grid, part));
  }
  return warningsOf(bits);
}

function linesPerPart({ lineBytes, prevalences }: GridRecord): number {
  return Math.min(prevalences.length, Math.ceil(PART_BYTES / lineBytes));
}

async function readLines(
  inquiry: Inquiry,
  { record, lines }: Grid,
  prevalences: number[],
): Promise<Uint8Array> {
  if (lines)
    return prevalences === record.prevalences ? lines : pickLines(inquiry, record, lines, prevalences);
  const { planner, request, reuse } = inquiry;
  const loaded = await planner.gridLines.load(request, record, prevalences, {
    // A job's lines may have taken hours, so a slow store is waited for.
    read: (wanted) => usingStore(planner, (store) => store.grids.requireLines(record, wanted)),
    remedy: 'The store lacks lines of this grid. Use the startGrid mutation to compute them.',
  });
  reuse.recordLines(loaded.sources);
  if (loaded.sources.computed > 0) planner.store?.grids.saveLines(record, prevalences, loaded.lines);
  return loaded.lines;
}

function pickLines(
  inquiry: Inquiry,
  record: GridRecord,
  lines: Uint8Array,
  prevalences: number[],
): Uint8Array {
  const size = record.lineBytes;
  inquiry.request.chargeWork(record.prevalences.length * 1e-4);
  const picked = new Uint8Array(prevalences.length * size);
  const places = new Map(prevalences.map((prevalence, place) => [prevalence, place]));
  record.prevalences.forEach((prevalence, line) => {
    const place = places.get(prevalence);
    if (place !== undefined) picked.set(lines.subarray(line * size, (line + 1) * size), place * size);
  });
  return picked;
}
