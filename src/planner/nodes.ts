import { z } from 'zod';
import type { Comparison } from '../engine/comparison.js';
import type { Design } from '../engine/design.js';
import { badInput, quote } from '../engine/errors.js';
import { checkScenarioCount, planComparison, planDesign } from './designs.js';
import { loadGrid, type Grid } from './grids/grids.js';
import { findJob, type Job } from './grids/jobs.js';
import { comparisonId, designId, parseId, procedureName, unknownId } from './ids.js';
import type { Inquiry } from './planner.js';

export async function findNode(
  inquiry: Inquiry,
  id: string,
): Promise<Design | Comparison | Grid | Job | null> {
  const reference = parseId(id);
  // An altered id can still hold valid inputs, which have another id. A cache would mix up the two.
  if (reference.kind === 'design') {
    const design = await planDesign(inquiry, reference.options);
    if (designId(design) === id) return design;
  } else if (reference.kind === 'comparison') {
    const comparison = await planComparison(inquiry, reference.options);
    if (comparisonId(comparison) === id) return comparison;
  } else {
    return (reference.kind === 'grid' ? loadGrid : findJob)(inquiry, reference.gridId);
  }
  throw unknownId(id);
}

/** About what it takes to read one reference and write out its answer. */
const REFERENCE_MS = 0.1;

/** What other subgraphs refer to. The references share tables as scenarios do, and each fails alone. */
export function findEntities(inquiry: Inquiry, references: unknown[]): Promise<object | null>[] {
  checkScenarioCount(inquiry, 'representations', references.length);
  inquiry.request.chargeWork(references.length * REFERENCE_MS);
  return references.map((reference) => {
    const entity = findEntity(inquiry, reference);
    // If the request is halted, nothing else looks at its failure.
    entity.catch(() => {});
    return entity;
  });
}

/** Words a field's error. Values of the right type go on to the same checks as a query's arguments. */
function mustBe(expected: string): { error: (issue: { input?: unknown }) => string } {
  const show = (value: unknown): string => {
    if (typeof value === 'string') return quote(value);
    if (typeof value === 'boolean' || value === null || Number.isFinite(value)) return JSON.stringify(value);
    return value === undefined ? 'missing' : 'something else';
  };
  return { error: ({ input }) => `must be ${expected}, but is ${show(input)}` };
}

const identity = z.object({
  __typename: z.enum(['Design', 'Comparison'], mustBe('Design or Comparison')),
  id: z.string(mustBe('text')).nullish(),
});
// Strict, since to pass over an assay or a misspelt cap would be to answer another question.
const comparisonValues = z.strictObject({
  ...identity.shape,
  prevalence: z.number(mustBe('a number')),
  populationSize: z.number(mustBe('a number or null')).nullish(),
  maxPoolSize: z.number(mustBe('a number or null')).nullish(),
});
const designValues = comparisonValues.extend({
  procedure: z.enum(procedureName.options, mustBe(`one of ${procedureName.options.join(', ')}`)),
});

async function findEntity(inquiry: Inquiry, reference: unknown): Promise<object | null> {
  const { __typename: type, id } = read(
    identity,
    typeof reference === 'object' && !Array.isArray(reference) ? reference : {},
  );
  if (id == null) {
    return type === 'Design'
      ? planDesign(inquiry, read(designValues, reference))
      : planComparison(inquiry, read(comparisonValues, reference));
  }
  if (parseId(id).kind === type.toLowerCase()) return findNode(inquiry, id);
  throw badInput(`The id of a ${type} representation, ${quote(id)}, belongs to another type.`);
}

function read<Values>(shape: z.ZodType<Values>, reference: unknown): Values {
  const result = shape.safeParse(reference);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw badInput(
    issue.code === 'unrecognized_keys'
      ? `A representation by plain values has no field ${quote(issue.keys[0])}. Give prevalence, populationSize, maxPoolSize and, for a Design, procedure. For other inputs, refer by id.`
      : `${String(issue.path[0])} in a representation ${issue.message}.`,
  );
}
