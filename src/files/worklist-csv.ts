import { stringify } from 'csv-stringify/sync';

/** Ids that need neither quotes nor a guard. Most are, and the library takes longer over them than pooling does. */
const PLAIN = /^[\p{L}\p{N}_][\p{L}\p{N}_ .:/#-]*$/u;

/**
 * The worklist as comma-separated text. An id that a spreadsheet would run as a formula gets a
 * leading apostrophe, which readSamples takes off again.
 */
export function worklistCsv(rows: { id: string; pool: string; risk: number }[]): string {
  const lines = rows.map(({ id, pool, risk }) => `${PLAIN.test(id) ? id : escaped(id)},${pool},${risk}\n`);
  return `sample_id,pool,risk\n${lines.join('')}`;
}

function escaped(id: string): string {
  return stringify([[id]], {
    eof: false,
    escape_formulas: true,
    // Some spreadsheets split at semicolons and tabs too, and take a lone CR for a line end.
    quoted_match: /[;\t\r]/,
  });
}
