import { badInput, quote, type Refusal } from '../../engine/errors.js';
import { CLEAREST_ID, idClarity, nameKey, namesPercent, riskClarity } from './column-names.js';
import { badRow, columnLetters, type Cell, type Row } from './row.js';

/** How many rows that hold something are searched for the header. */
const SEARCHED_ROWS = 200;

export interface Header<R extends Row = Row> {
  row: R;
  id: Cell;
  risk: Cell | undefined;
  /** Whether a risk of 5 means 5%. */
  inPercent: boolean;
  strength: number;
}

export interface Table<R extends Row = Row> {
  above: R[];
  headerRow: R;
  /** Can be read once. */
  body: Iterable<R>;
}

/** Splits rows at their header, if they have one. Reads no more of them than the search needs. */
export function findTable<R extends Row>(rows: IterableIterator<R>): Table<R> | undefined {
  const head: R[] = [];
  while (head.length < SEARCHED_ROWS) {
    const next = rows.next();
    if (next.done) break;
    head.push(next.value);
  }
  const strengths = head.map(headerStrength);
  let at = strengths.findIndex((strength) => strength > 0);
  if (at < 0) return undefined;
  for (let later = at + 1; later < head.length; later++) {
    const stronger = strengths[later] > strengths[at];
    if (stronger && (later === at + 1 || mayBeTitle(head[at], head[later]))) at = later;
  }
  function* body(): Generator<R> {
    yield* head.slice(at + 1);
    yield* rows;
  }
  return { above: head.slice(0, at), headerRow: head[at], body: body() };
}

/** How much a row looks like the header: 0 if it names no id column. A risk column counts most, then a clear id, then width. */
export function headerStrength(row: Row): number {
  const id = clearest(row, idClarity)[0];
  if (!id) return 0;
  const hasRisk = clearest(row, riskClarity).length > 0;
  const strength = (hasRisk ? 100 : 0) + 10 * idClarity(id.text) + (row.cells.length > 1 ? 1 : 0);
  return isComment(row) ? strength / 1000 : strength;
}

/** Whether a row with an id's name is so unlike a header that the rows below it need not be samples. */
function mayBeTitle(row: Row, rival: Row): boolean {
  if (isComment(row)) return true;
  const name = clearest(row, idClarity)[0].text;
  if (idClarity(name) === CLEAREST_ID || clearest(row, riskClarity).length > 0) return false;
  return row.cells.length === 1 || nameKey(name) !== nameKey(clearest(rival, idClarity)[0].text);
}

/** "# note" is a comment. "#" alone names a column, and "#12" and "#SampleID" are an id and its name. */
export function isComment(row: Row): boolean {
  return /^(#{1,9}|\/\/)\s/.test(row.cells[0].text);
}

export function readHeader<R extends Row>(row: R): Header<R> {
  const id = onlyColumn(row, idClarity, 'sample id');
  if (!id) throw noHeader(row);
  const risk = onlyColumn(row, riskClarity, 'risk');
  const inPercent = risk !== undefined && namesPercent(risk.text);
  return { row, id, risk, inPercent, strength: headerStrength(row) };
}

export function noHeader(first: Row | undefined): Refusal {
  if (!first)
    return badInput('The file is empty. Send a header such as sample_id,risk, and a row for each sample.');
  const seen = first.cells.slice(0, 8).map((cell) => cell.text);
  return badInput(
    `No sample id column was found. Row ${first.number} reads ${quote(seen.join(', '))}. Put a header above the samples, with their ids under sample_id.`,
  );
}

function onlyColumn(row: Row, clarityOf: (name: string) => number, meaning: string): Cell | undefined {
  const [first, second] = clearest(row, clarityOf);
  if (!second) return first;
  const [one, other] = [first, second].map(
    (cell) => `${quote(cell.text)} (column ${columnLetters(cell.column)})`,
  );
  throw badRow(
    row,
    `the ${meaning} column is ambiguous: it may be ${one} or ${other}. Rename or delete one.`,
  );
}

function clearest(row: Row, clarityOf: (name: string) => number): Cell[] {
  const clarities = row.cells.map((cell) => clarityOf(cell.text));
  const best = Math.max(1, ...clarities);
  return row.cells.filter((_, index) => clarities[index] === best);
}
