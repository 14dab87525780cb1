import type { Assay } from '../inputs/scenario.js';
import type { ProcedureName } from '../procedures.js';
import { graphql } from './graphql.js';

export interface GridInputs {
  prevalences: number[];
  populationSizes: number[];
  maxPoolSize: number | null;
  procedures: ProcedureName[];
  assay: Assay | null;
}

export interface GridCell {
  prevalence: number;
  populationSize: number;
  testsPerSample: number;
  savings: number;
}

export async function queryGrid(inputs: GridInputs, signal: AbortSignal): Promise<GridCell[]> {
  const { comparisonGrid } = await graphql<{ comparisonGrid: { rows: GridCell[] } }>(
    `
      query Grid(
        $prevalences: [Float!]
        $populationSizes: [Int!]
        $maxPoolSize: Int
        $procedures: [ProcedureName!]
        $assay: AssayInput
      ) {
        comparisonGrid(
          prevalences: $prevalences
          populationSizes: $populationSizes
          maxPoolSize: $maxPoolSize
          procedures: $procedures
          assay: $assay
        ) {
          rows {
            prevalence
            populationSize
            testsPerSample
            savings
          }
        }
      }
    `,
    inputs,
    signal,
  );
  return comparisonGrid.rows;
}
