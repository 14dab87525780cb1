import { z } from 'zod';
import type { Comparison } from '../engine/comparison.js';
import type { Design } from '../engine/design.js';
import { badInput } from '../engine/errors.js';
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

const scenario = {
  prevalence: z.number(),
  populationSize: z.number().nullish(),
  maxPoolSize: z.number().nullish(),
};
const entityReference = z.union([
  z.object({ __typename: z.enum(['Design', 'Comparison']), id: z.string() }),
  z.object({ __typename: z.literal('Design'), procedure: procedureName, ...scenario }),
  z.object({ __typename: z.literal('Comparison'), ...scenario }),
]);

/** What other subgraphs refer to. The references share tables as scenarios do, and each fails alone. */
export function findEntities(inquiry: Inquiry, references: unknown[]): Promise<object | null>[] {
  checkScenarioCount(inquiry, 'representations', references.length);
  return references.map(async (input) => {
    const { data: reference } = entityReference.safeParse(input);
    if (!reference) {
      throw badInput(
        'A representation must be a Comparison with an id or a numeric prevalence, or a Design with an id or a procedure and a numeric prevalence. populationSize and maxPoolSize are numbers or null.',
      );
    }
    if (!('id' in reference)) {
      return 'procedure' in reference ? planDesign(inquiry, reference) : planComparison(inquiry, reference);
    }
    if (parseId(reference.id).kind !== reference.__typename.toLowerCase()) {
      throw badInput(`The id of a ${reference.__typename} representation belongs to another type.`);
    }
    return findNode(inquiry, reference.id);
  });
}
