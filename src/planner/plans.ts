import type { Assay } from '../engine/assay/assay.js';
import type { DesignInputs, Plan } from '../engine/design.js';
import type { TableRows } from '../engine/procedure.js';
import { procedureNamed } from '../engine/procedures.js';
import { solve, solveWork } from '../engine/solve.js';
import { batchLoader } from './batch-loader.js';
import { hash } from './hash.js';
import { checkDesignSize } from './limits.js';
import type { Inquiry } from './planner.js';
import { blockOf, indexInBlock, tableMethod } from './tables/blocks.js';
import { tableKey, type LoadedTable, type RowAddress, type TableNeed } from './tables/tables.js';

/** Below this, solving is quicker than looking the answer up. */
const TRIVIAL_WORK_MS = 0.02;

/** A generous size for a plan in memory. */
const PLAN_BYTES = 2000;

/** A design's plan, by the cheapest way to it. It is a promise only where something must be waited for. */
export function findPlan(inquiry: Inquiry, inputs: DesignInputs): Plan | Promise<Plan> {
  return fetchPlan(inquiry, inputs) ?? solve(inputs);
}

/** The same, but undefined for a plan that the caller can `solve` whenever it needs it, which is paid for. */
export function fetchPlan(inquiry: Inquiry, inputs: DesignInputs): Plan | Promise<Plan> | undefined {
  inquiry.reuse.begin();
  const row = checkDesignSize(inquiry.planner.limits, inputs);
  if (row > 0) return planFromTable(inquiry, inputs, row);
  const workMs = solveWork(inputs);
  if (workMs >= TRIVIAL_WORK_MS) return searchedPlan(inquiry, inputs);
  inquiry.request.chargeWork(workMs);
  return undefined;
}

function planFromTable(inquiry: Inquiry, inputs: DesignInputs, row: number): Plan | Promise<Plan> {
  const key = tableKey(inputs);
  const planIn = (block: TableRows): Plan =>
    tableMethod(inputs).plan(inputs, inputs.populationSize as number, block, indexInBlock(row));
  const cached = inquiry.planner.tables.cached(key, row);
  if (cached) {
    inquiry.reuse.recordTable(key, 'memory');
    inquiry.planner.tables.noteUse(key, inputs);
    return planIn(cached);
  }
  return loadTable(inquiry, { key, problem: inputs, row }).then((table) => {
    inquiry.reuse.recordTable(key, table.source);
    // The other operations of an HTTP batch find it in memory.
    table.source = 'memory';
    return planIn(table.blocks.get(blockOf(row)) as TableRows);
  });
}

const loadTable = batchLoader<RowAddress, LoadedTable>(({ planner, request }, groups) =>
  planner.tables.load(request, groups.map(tableNeed)),
);

function tableNeed(rows: RowAddress[]): TableNeed {
  const need: TableNeed = { key: rows[0].key, problem: rows[0].problem, rowCount: 0, lastRows: new Map() };
  for (const { row } of rows) {
    need.rowCount = Math.max(need.rowCount, row);
    need.lastRows.set(blockOf(row), Math.max(need.lastRows.get(blockOf(row)) ?? 0, row));
  }
  return need;
}

function searchedPlan(inquiry: Inquiry, inputs: DesignInputs): Plan | Promise<Plan> {
  const { populationSize, assay, ...problem } = inputs;
  const { memory } = inquiry.planner;
  // A stream is searched apart from finite populations.
  const key = `plan/${JSON.stringify(problem)}/${assayKey(assay)}/${populationSize === null}`;
  return (
    memory.get<Plan>(`${key}/${populationSize}`) ??
    search(inquiry, { key, inputs }).then((plans) => {
      const plan = plans.get(populationSize) as Plan;
      memory.set(`${key}/${populationSize}`, plan, PLAN_BYTES);
      return plan;
    })
  );
}

/** A batch's scenarios share one assay, whose dilution table can be long. */
const assayKeys = new WeakMap<Assay, string>();

function assayKey(assay: Assay | null): string {
  if (assay === null) return 'perfect';
  let key = assayKeys.get(assay);
  if (!key) assayKeys.set(assay, (key = hash(JSON.stringify(assay))));
  return key;
}

const search = batchLoader<{ key: string; inputs: DesignInputs }, Map<number | null, Plan>>(
  ({ planner, request }, groups) =>
    groups.map(async (group) => {
      const problem = group[0].inputs;
      const sizes = [...new Set(group.map(({ inputs }) => inputs.populationSize))];
      const largest = sizes.reduce((a, b) => (a === null || b === null ? null : Math.max(a, b)));
      const workMs = procedureNamed(problem.procedure).solverWork(problem, largest, sizes.length);
      const plans = await planner.workers.run(request, {
        name: 'solveAll',
        args: [problem, largest, sizes],
        workMs,
      });
      return new Map(sizes.map((size, index) => [size, plans[index]]));
    }),
);
