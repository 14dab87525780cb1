import { checkCount } from '../../engine/checks.js';
import { formatCount, limitExceeded } from '../../engine/errors.js';
import { gridRowCount, type GridInputs, type GridOptions } from '../../engine/grid/grid.js';
import { warningBits, warningsOf } from '../../engine/grid/line.js';
import { GridPage, pagePrevalences } from '../../engine/grid/page.js';
import type { Warning } from '../../engine/warnings.js';
import type { GridRecord } from '../../store/records.js';
import { checkLimit } from '../limits.js';
import { asOwnRequest, type Inquiry } from '../planner.js';
import { withStore } from '../with-store.js';
import { totalWork } from './chunks.js';
import { chargeAxes, checkedGrid } from './grid-limits.js';
import { READ_MS_PER_BYTE, TOO_LARGE_REMEDY } from './grid-lines.js';
import { gridRecord } from './grid-record.js';

const PART_BYTES = 2 ** 21;

export interface Grid extends GridInputs {
  id: string;
  rowCount: number;
  record: GridRecord;
  /** All its lines, if this request has just got them. A grid from the store is read page by page. */
  lines: Uint8Array | null;
}

export interface Paging {
  offset: number;
  limit?: number | null;
}

export async function planGrid(inquiry: Inquiry, options: GridOptions): Promise<Grid> {
  const { planner, request, reuse } = inquiry;
  const { maxGridRows, maxWorkMs } = planner.limits;
  const record = checkedGrid(inquiry, options, maxGridRows, TOO_LARGE_REMEDY);
  // Judged whole, so that whether a grid is refused does not depend on what happens to be stored.
  if (totalWork(record.shape, record.prevalences, maxWorkMs) > maxWorkMs) {
    throw limitExceeded(
      `This grid needs more than the ${formatCount(maxWorkMs)} ms of computing that one request may take. ${TOO_LARGE_REMEDY}`,
    );
  }
  const { lines, sources } = await planner.gridLines.load(request, record, record.prevalences);
  reuse.recordLines(sources);
  planner.store?.grids.save(record, lines);
  return gridOf(record, lines);
}

export async function loadGrid(inquiry: Inquiry, id: string): Promise<Grid | null> {
  const inputs = await withStore(inquiry, (store) => store.grids.load(id));
  if (!inputs) return null;
  chargeAxes(inquiry, inputs.prevalences.length + (inputs.populationSizes?.length ?? 0));
  return gridOf(gridRecord(inputs), null);
}

function gridOf(record: GridRecord, lines: Uint8Array | null): Grid {
  return { ...record.inputs, id: record.id, rowCount: gridRowCount(record.inputs), record, lines };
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
  return new GridPage(grid, record.shape, await readLines(inquiry, grid, prevalences), offset, rowCount);
}

async function readLines(
  inquiry: Inquiry,
  { record, lines }: Grid,
  prevalences: number[],
): Promise<Uint8Array> {
  if (lines)
    return prevalences === record.prevalences ? lines : pickLines(inquiry, record, lines, prevalences);
  const loaded = await inquiry.planner.gridLines.load(inquiry.request, record, prevalences);
  inquiry.reuse.recordLines(loaded.sources);
  if (loaded.sources.computed > 0) inquiry.planner.store?.grids.saveLines(record, prevalences, loaded.lines);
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
  inquiry.request.hold(prevalences.length * size);
  const picked = new Uint8Array(prevalences.length * size);
  const places = new Map(prevalences.map((prevalence, place) => [prevalence, place]));
  record.prevalences.forEach((prevalence, line) => {
    const place = places.get(prevalence);
    if (place !== undefined) picked.set(lines.subarray(line * size, (line + 1) * size), place * size);
  });
  return picked;
}

/** A stored grid may be far too large to hold, so it is searched a part at a time. */
export async function gridWarnings(inquiry: Inquiry, grid: Grid): Promise<Warning[]> {
  const { shape, prevalences, lineBytes } = grid.record;
  if (grid.lines) return warningsOf(warningBits(shape, grid.lines));
  inquiry.request.chargeWork(prevalences.length * lineBytes * READ_MS_PER_BYTE);
  const linesPerPart = Math.ceil(PART_BYTES / lineBytes);
  let bits = 0;
  for (let start = 0; start < prevalences.length; start += linesPerPart) {
    const part = prevalences.slice(start, start + linesPerPart);
    bits |= warningBits(shape, await asOwnRequest(inquiry, (step) => readLines(step, grid, part)));
  }
  return warningsOf(bits);
}

/** The path is given only once the inputs are stored, so that every replica can serve it. */
export async function gridCsvUrl({ planner }: Inquiry, { id, record, lines }: Grid): Promise<string | null> {
  const isStored = lines === null || (await planner.store?.grids.saveInputs(record));
  return isStored ? `/grids/${id}.csv` : null;
}
