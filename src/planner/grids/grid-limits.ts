import { checkGrid, gridSize, type GridOptions } from '../../engine/grid/grid.js';
import { lineInputs } from '../../engine/grid/line.js';
import { procedureNamed } from '../../engine/procedures.js';
import { solve } from '../../engine/solve.js';
import type { GridRecord } from '../../store/records.js';
import { checkBestPool, checkDesignSize, checkLimit } from '../limits.js';
import type { Inquiry } from '../planner.js';
import { gridRecord } from './grid-record.js';

/** What checking, hashing and indexing one value of an axis takes. */
const AXIS_VALUE_MS = 0.001;
/** And what the value then holds, in its several lists. */
const AXIS_VALUE_BYTES = 64;

/** Checks a grid against the limits, the cheapest checks first, and names it. */
export function checkedGrid(
  inquiry: Inquiry,
  options: GridOptions,
  maxRows: number,
  remedy: string,
): GridRecord {
  const { limits } = inquiry.planner;
  const size = gridSize(options);
  checkLimit("The grid's number of rows", size.rows, maxRows, remedy);
  // Axes and single lines are held in memory whole, even in a job.
  checkLimit('The number of prevalences', size.prevalences, limits.maxGridRows, 'Split the grid.');
  checkLimit(
    'The number of rows for one prevalence',
    size.rows / size.prevalences,
    limits.maxGridRows,
    'Split the grid.',
  );
  chargeAxes(inquiry, size.prevalences + (options.populationSizes?.length ?? 0));

  const grid = gridRecord(checkGrid(options));
  // The smallest prevalence has the longest tables and the largest pools. At 0 there is no table.
  const smallest = grid.prevalences.reduce((least, p) => (p > 0 && p < least ? p : least), 1);
  for (const prevalence of grid.prevalences.includes(0) ? [0, smallest] : [smallest]) {
    for (const inputs of lineInputs(grid.shape, prevalence)) {
      checkDesignSize(limits, inputs);
      const isClosedForm =
        inputs.assay === null && procedureNamed(inputs.procedure).cutoffPrevalence !== null;
      if (inputs.populationSize === null && isClosedForm)
        checkBestPool(limits, prevalence, solve(inputs).poolSize);
    }
  }
  return grid;
}

export function chargeAxes({ request }: Inquiry, valueCount: number): void {
  request.chargeWork(valueCount * AXIS_VALUE_MS);
  request.hold(valueCount * AXIS_VALUE_BYTES);
}
