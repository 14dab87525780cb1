import { range } from './assay.js';

/** Carries out a square array on these samples, and returns those called positive. */
export function runArray(side, masterPool, samples, test) {
  if (masterPool && !test(samples, 1)) return [];
  const stage = masterPool ? 2 : 1;
  const rowOf = (index) => Math.floor(index / side);
  const columnOf = (index) => index % side;
  const [rows, columns] = [rowOf, columnOf].map((lineOf) =>
    range(side).map((line) =>
      test(
        samples.filter((_, index) => lineOf(index) === line),
        stage,
      ),
    ),
  );
  const crossing = rows.includes(true) && columns.includes(true);
  return samples.filter((sample, index) => {
    const [row, column] = [rows[rowOf(index)], columns[columnOf(index)]];
    return (crossing ? row && column : row || column) && test([sample], stage + 1);
  });
}
