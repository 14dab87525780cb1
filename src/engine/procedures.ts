import { squareArray } from './array/square-array.js';
import type { ProcedureName } from './design.js';
import { badInput, quote } from './errors.js';
import { modifiedDorfman } from './fixed/modified-dorfman.js';
import { sterrett } from './fixed/sterrett.js';
import { dorfmanWithAssay } from './hierarchy/dorfman-with-assay.js';
import { hierarchical } from './hierarchy/hierarchical.js';
import { optimalNested } from './nested/nested.js';
import type { Procedure } from './procedure.js';

/** Every procedure, in the order in which they win ties. */
export const PROCEDURES: readonly Procedure[] = [
  dorfmanWithAssay,
  modifiedDorfman,
  sterrett,
  optimalNested,
  hierarchical,
  squareArray,
];

const byName = new Map(PROCEDURES.map((procedure) => [procedure.name, procedure]));

export function procedureNamed(name: ProcedureName): Procedure {
  const procedure = byName.get(name);
  if (procedure) return procedure;
  throw badInput(`procedure must be one of ${[...byName.keys()].join(', ')}, but is ${quote(String(name))}.`);
}
