import fc from 'fast-check';
import { expect } from 'vitest';

export const FIXED = ['DORFMAN', 'MODIFIED_DORFMAN', 'STERRETT'];
export const FOUR = [...FIXED, 'OPTIMAL_NESTED'];

export const optionalCap = (max) => fc.option(fc.integer({ min: 1, max }), { freq: 3 });

export const warningCodes = ({ warnings }) => warnings.map((warning) => warning.code);

/** For `toThrow`. */
export const refusal = (code, message) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });
