import { quote } from '../../engine/errors.js';
import { badRow, type Cell, type Row } from './row.js';

const NUMBER = /^(%)?\s*([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+))(?:e([+-]?\d{1,4}))?\s*(%)?$/i;
const LONGEST_NUMBER = 400;

/** The number that a text spells, or NaN. Percentages shift the exponent, so 0.7% is exactly 0.007. */
function parseNumber(text: string, inPercent: boolean): number {
  const match = text.length <= LONGEST_NUMBER && NUMBER.exec(text.normalize('NFKC').replace(/^'/, ''));
  if (!match) return NaN;
  const [, signBefore, digits, exponent = '0', signAfter] = match;
  const shift = signBefore || signAfter || inPercent ? 2 : 0;
  return Number(`${digits.replace(',', '.')}e${Number(exponent) - shift}`) + 0;
}

/** The risk that a cell holds, if it holds one. */
export function riskIn(
  cell: Pick<Cell, 'text' | 'exact' | 'fault'> | undefined,
  inPercent: boolean,
): number | undefined {
  if (!cell || cell.fault) return undefined;
  const risk = parseNumber(cell.exact ?? cell.text, inPercent);
  return risk >= 0 && risk <= 1 ? risk : undefined;
}

export function readRisk(row: Row, cell: Cell, inPercent: boolean): number {
  const risk = riskIn(cell, inPercent);
  if (risk !== undefined) return risk;
  if (cell.fault) throw badRow(row, `the risk ${cell.fault}`);
  const text = cell.exact ?? cell.text;
  if (Number.isNaN(parseNumber(text, inPercent))) {
    throw badRow(
      row,
      `the risk ${quote(text)} is not a number. Write it as 0.05 or 5%, or leave it empty to use prevalence.`,
    );
  }
  const remedy =
    riskIn(cell, true) === undefined
      ? ''
      : ' If it is a percentage, add % to it, or name the column "risk (%)".';
  throw badRow(row, `the risk must be from 0 to 1, or 0% to 100%, but is ${quote(text)}.${remedy}`);
}
