import { readFields, rejectField } from '../inputs/fields.js';
import { optional, percent } from '../inputs/numbers.js';
import { byId } from '../page/dom.js';

export interface Range {
  low: number;
  high: number;
}

/** Where the true prevalence may lie. Unless told, from half the guess to twice it. */
export function readGuessRange(prevalence: number): Range | null {
  const given = readFields({ low: optional(percent, null), high: optional(percent, null) });
  if (!given) return null;
  const low = given.low ?? Math.min(prevalence, given.high ?? 1) / 2;
  const high = given.high ?? (Math.min(1, Math.max(prevalence, low) * 2) || 0.01);
  for (const [id, bound] of Object.entries({ low, high })) {
    byId<HTMLInputElement>(id).placeholder = String(Number((bound * 100).toPrecision(12)));
  }
  return high > low ? { low, high } : rejectField('high', 'Enter more than the low value.');
}
