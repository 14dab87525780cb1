export type ProcedureName =
  'DORFMAN' | 'MODIFIED_DORFMAN' | 'STERRETT' | 'OPTIMAL_NESTED' | 'HIERARCHICAL' | 'ARRAY';

export interface Procedure {
  name: ProcedureName;
  title: string;
  /** What it does, for someone who has never heard its name. */
  gist: string;
  /** It calls some samples positive with no test of their own, so it needs a perfect assay. */
  deduces: boolean;
  /** One pool size describes it, so it has a minimax size. */
  hasFixedPools: boolean;
}

/** Simplest first, which is also the order in which they win ties. */
export const PROCEDURES: readonly Procedure[] = [
  {
    name: 'DORFMAN',
    title: 'Dorfman',
    gist: 'Retest each sample of a positive pool',
    deduces: false,
    hasFixedPools: true,
  },
  {
    name: 'MODIFIED_DORFMAN',
    title: 'Modified Dorfman',
    gist: 'The same, but skip a last retest that must be positive',
    deduces: true,
    hasFixedPools: true,
  },
  {
    name: 'HIERARCHICAL',
    title: 'Hierarchical',
    gist: 'Split a positive pool into smaller pools first',
    deduces: false,
    hasFixedPools: false,
  },
  {
    name: 'ARRAY',
    title: 'Array',
    gist: 'Pool rows and columns, and retest where positives cross',
    deduces: false,
    hasFixedPools: false,
  },
  {
    name: 'STERRETT',
    title: 'Sterrett',
    gist: 'Retest up to the first positive, then pool the rest',
    deduces: true,
    hasFixedPools: true,
  },
  {
    name: 'OPTIMAL_NESTED',
    title: 'Optimal nested',
    gist: 'Halve a positive pool, one test at a time',
    deduces: true,
    hasFixedPools: false,
  },
];

export function procedureNamed(name: string): Procedure {
  return PROCEDURES.find((procedure) => procedure.name === name) ?? PROCEDURES[0];
}

export function proceduresFor(assay: object | null): Procedure[] {
  return PROCEDURES.filter((procedure) => assay === null || !procedure.deduces);
}
