import { readFields, rejectField } from '../inputs/fields.js';
import { optional, percent } from '../inputs/numbers.js';
import { byId } from '../page/dom.js';

export interface Range {
  low: number;
  high: number;
}

/** Where the true prevalence may lie. Unless told, from 0 to twice the guess. */
export function readGuessRange(prevalence: number): Range | null {
  const usualHigh = prevalence === 0 ? 0.01 : Math.min(1, prevalence * 2);
  byId<HTMLInputElement>('high').placeholder = String(Number((usualHigh * 100).toPrecision(12)));
  const range = readFields({ low: optional(percent, 0), high: optional(percent, usualHigh) });
  return range && range.high <= range.low ? rejectField('high', 'Enter more than the low value.') : range;
}
