import fc from 'fast-check';

const share = (from, to) => fc.noBias(fc.integer({ min: from, max: to })).map((permille) => permille / 1000);
const accuracy = fc.oneof(fc.constant(1), share(900, 1000), share(900, 1000), share(400, 1000));
const byStage = fc.array(accuracy, { minLength: 1, maxLength: 4 });

/** Assays whose accuracy depends on the stage, and not on the size of a pool. */
export const stagedAssays = fc.record({
  sensitivity: byStage,
  specificity: byStage,
  minSensitivity: fc.option(share(600, 1000), { freq: 2 }),
});

/** Assays with a dilution table that ends at `largest`. Most lose sensitivity with size, but not all. */
export const dilutedAssays = (largest) =>
  fc
    .tuple(
      stagedAssays,
      fc.tuple(accuracy, accuracy, accuracy),
      fc.integer({ min: 2, max: largest - 1 }),
      fc.nat(3),
    )
    .map(([assay, values, middle, shape]) => {
      const sensitivities = shape > 0 ? values.toSorted((a, b) => b - a) : values;
      const dilution = [1, middle, largest].map((poolSize, i) => ({
        poolSize,
        sensitivity: sensitivities[i],
      }));
      return { ...assay, dilution };
    });

export const anyAssay = (largest) =>
  fc.oneof(fc.constant(null), stagedAssays, stagedAssays, dilutedAssays(largest));

export const warningCodes = ({ warnings }) => warnings.map(({ code }) => code);
