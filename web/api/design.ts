import type { Assay } from '../inputs/scenario.js';
import type { ProcedureName } from '../procedures.js';
import { graphql } from './graphql.js';

export interface DesignInputs {
  procedure: ProcedureName;
  prevalence: number;
  populationSize?: number;
  maxPoolSize: number | null;
  poolSize?: number;
  assay?: Assay | null;
}

/** A further variable that the fields use: its GraphQL type, and its value. */
type Extras = Record<string, [type: string, value: unknown]>;

/** Asks for some fields of one design. */
export async function queryDesign<Fields>(
  inputs: DesignInputs,
  fields: string,
  signal: AbortSignal,
  extras: Extras = {},
): Promise<Fields> {
  const declared = Object.entries(extras).map(([name, [type]]) => `$${name}: ${type}`);
  const values = Object.entries(extras).map(([name, [, value]]) => [name, value] as const);
  const { design } = await graphql<{ design: Fields }>(
    `query Design($procedure: ProcedureName!, $prevalence: Float!, $populationSize: Int,
        $maxPoolSize: Int, $poolSize: Int, $assay: AssayInput ${declared.join(' ')}) {
      design(procedure: $procedure, prevalence: $prevalence, populationSize: $populationSize,
        maxPoolSize: $maxPoolSize, poolSize: $poolSize, assay: $assay) { ${fields} }
    }`,
    { ...inputs, ...Object.fromEntries(values) },
    signal,
  );
  return design;
}
