import { quote } from '../../engine/errors.js';
import type { Cell } from '../table/row.js';

/** What a cell's number format changes about its meaning. */
export type NumberFormat =
  | { kind: 'general' | 'date' }
  /** Shows 0.05 as 5%. */
  | { kind: 'percent' }
  /** Shows 5 as 5%, by a sign that is only text. */
  | { kind: 'percentSign' }
  /** Digits among fixed text, such as 0000 or "S-"000. Each piece is 0, #, or a quote followed by text. */
  | { kind: 'digits'; pieces: string[] };

export const GENERAL: NumberFormat = { kind: 'general' };

const ids = (from: number, to: number): number[] =>
  Array.from({ length: to - from + 1 }, (_, step) => from + step);

/** The formats that a workbook may use without defining them. Those from 27 to 36 and 50 to 58 are East Asian dates. */
export const BUILT_IN_FORMATS = new Map<number, NumberFormat>([
  ...ids(9, 10).map((id) => [id, { kind: 'percent' }] as const),
  ...[...ids(14, 22), ...ids(27, 36), ...ids(45, 47), ...ids(50, 58)].map(
    (id) => [id, { kind: 'date' }] as const,
  ),
]);

const LONGEST_FORMAT = 255;
const TOKEN = /"[^"]*"|[\\_*].|\[[^\]]*\]|general|e[+-]|./gi;

/** Reads the first section of a format code, which is that for positive numbers. */
export function parseFormat(code: string): NumberFormat {
  const all: string[] = code.slice(0, LONGEST_FORMAT).match(TOKEN) ?? [];
  const tokens = all.includes(';') ? all.slice(0, all.indexOf(';')) : all;
  const has = (pattern: RegExp): boolean => tokens.some((token) => pattern.test(token));
  if (has(/^([ymdhs]|\[[hms]+\])$/i)) return { kind: 'date' };
  if (has(/^%$/)) return { kind: 'percent' };
  if (has(/^["\\]\s*%/)) return { kind: 'percentSign' };
  if (has(/^([.,?@]|e[+-])$/i) || !has(/^([0#]|general)$/i)) return GENERAL;
  return { kind: 'digits', pieces: tokens.filter((token) => !/^[[_*]/.test(token)).map(toPiece) };
}

function toPiece(token: string): string {
  if (/^(#|general)$/i.test(token)) return '#';
  return token === '0' ? token : `"${token.replace(/^["\\]|"$/g, '')}`;
}

/** A spreadsheet keeps 15 digits of a number, and makes the rest 0. */
const KEPT_DIGITS = 15;

export const DATE_FAULT = 'is stored as a date or time. Format the column as text, and type it again.';

export function numberCell(stored: string, format: NumberFormat): Omit<Cell, 'column'> {
  const value = Number(stored);
  if (!Number.isFinite(value)) return { text: stored, fault: `${quote(stored)} is not a valid number.` };
  const text = String(Number(value.toPrecision(KEPT_DIGITS)));
  if (format.kind === 'date') return { text, fault: DATE_FAULT };
  if (format.kind === 'percent' || format.kind === 'percentSign') {
    const [digits, exponent] = value.toExponential(KEPT_DIGITS - 1).split('e');
    const shown = Number(`${digits}e${Number(exponent) + (format.kind === 'percent' ? 2 : 0)}`);
    return { text: Number.isFinite(shown) ? `${shown}%` : text };
  }
  if (Math.abs(value) >= 10 ** KEPT_DIGITS) {
    const idFault = `is a number of more than ${KEPT_DIGITS} digits, of which a spreadsheet loses the last. Format the column as text, and type it again.`;
    return { text, idFault };
  }
  if (format.kind !== 'digits' || !/^\d+$/.test(text)) return { text };
  return { text: fillDigits(text, format.pieces), exact: text };
}

/** Fills the places from the right. The leftmost takes all digits that remain. */
function fillDigits(digits: string, pieces: string[]): string {
  const leftmost = pieces.findIndex((piece) => !piece.startsWith('"'));
  let left = digits.length;
  const shown = pieces.reduceRight((after, piece, index) => {
    if (piece.startsWith('"')) return piece.slice(1) + after;
    if (left === 0) return piece === '0' ? piece + after : after;
    const end = left;
    left = index === leftmost ? 0 : left - 1;
    return digits.slice(left, end) + after;
  }, '');
  return shown.trim();
}
