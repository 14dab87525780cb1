import { expect } from 'vitest';

export const codesOf = (result) => [...new Set(result.errors?.map((error) => error.extensions.code))];

export function expectOverLimit(result, message) {
  expect(codesOf(result)).toEqual(['LIMIT_EXCEEDED']);
  expect(result.errors[0].message).toMatch(message);
}

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** The same field under `count` aliases. It may be a function of the alias's number. */
export const aliases = (count, field) =>
  times(count, (index) => `a${index}: ${typeof field === 'string' ? field : field(index)}`).join(' ');

export async function expectServing(server) {
  const data = await server.data('{ design(procedure: DORFMAN, prevalence: 0.01) { poolSize } }');
  // Dorfman (1943), Table 1.
  expect(data.design.poolSize).toBe(11);
}
