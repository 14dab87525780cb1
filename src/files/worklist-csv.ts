import { stringify } from 'csv-stringify/sync';

/**
 * The worklist as comma-separated text. An id that a spreadsheet would run as a formula gets a
 * leading apostrophe, which readSamples takes off again.
 */
export function worklistCsv(rows: { id: string; pool: string; risk: number }[]): string {
  const records = rows.map(({ id, pool, risk }) => [id, pool, risk]);
  return stringify([['sample_id', 'pool', 'risk'], ...records], {
    escape_formulas: true,
    // Some spreadsheets split at semicolons and tabs too, and take a lone CR for a line end.
    quoted_match: /[;\t\r]/,
  });
}
