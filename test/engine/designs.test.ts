import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { design, entropyPerSample, huffmanBound, PROCEDURES } from '../../src/engine/index.js';
import { equation6, poolCosts } from '../oracles/fixed.js';
import { cubicNested } from '../oracles/nested.js';
import { exact } from '../support/fixtures.js';
import { check, expectClose, logUniform } from '../support/numbers.js';
import { FIXED, FOUR, optionalCap, refusal, warningCodes } from './paper-procedures.js';

const prevalences = fc.oneof(logUniform(1e-4, 0.5), logUniform(0.2, 0.4));

describe.each(FOUR)('%s', (procedure) => {
  const oracle = (p, n, cap) =>
    procedure === 'OPTIMAL_NESTED' ? cubicNested(p, n, cap) : equation6(procedure, p, n, cap);

  it('matches the 50-digit costs of finite populations', () => {
    for (const row of exact.finite) expectClose(design({ ...row, procedure }).expectedTests, row[procedure]);
  });

  it('costs what its defining recursion does, with and without a cap', () => {
    check(
      fc.property(prevalences, optionalCap(25), (prevalence, maxPoolSize) => {
        const H = oracle(prevalence, 70, maxPoolSize ?? Infinity);
        for (let populationSize = 1; populationSize <= 70; populationSize++) {
          expectClose(
            design({ procedure, prevalence, populationSize, maxPoolSize }).tests,
            H[populationSize],
          );
        }
      }),
      120,
    );
  });

  it('warns of the cap exactly when the cap raises the cost', () => {
    check(
      fc.property(prevalences, fc.integer({ min: 1, max: 20 }), (prevalence, maxPoolSize) => {
        const [capped, free] = [oracle(prevalence, 45, maxPoolSize), oracle(prevalence, 45, Infinity)];
        for (let populationSize = 1; populationSize <= 45; populationSize++) {
          const raised = capped[populationSize] > free[populationSize] * (1 + 1e-13);
          const codes = warningCodes(design({ procedure, prevalence, populationSize, maxPoolSize }));
          expect(codes, `N = ${populationSize}`).toEqual(raised ? ['POOL_SIZE_CAPPED'] : []);
        }
        const stream = design({ procedure, prevalence, maxPoolSize });
        expect(stream.warnings.length > 0).toBe(stream.tests > design({ procedure, prevalence }).tests);
      }),
    );
  });

  it('pools just below its cut-off, and not from there on', () => {
    const { cutoffPrevalence } = PROCEDURES.find(({ name }) => name === procedure);
    for (const populationSize of [null, 60]) {
      expect(
        design({ procedure, populationSize, prevalence: cutoffPrevalence - 1e-9 }).savings,
      ).toBeGreaterThan(0);
      for (const prevalence of [cutoffPrevalence, cutoffPrevalence + 1e-9, 1]) {
        expect(design({ procedure, populationSize, prevalence })).toMatchObject({ poolSize: 1, savings: 0 });
      }
    }
    expectClose(oracle(cutoffPrevalence + 1e-9, 60, Infinity)[60], 60, 1e-14);
  });

  it.each([0, 5e-324, 1e-310, 1e-100])(
    'takes as few pools as the cap allows at prevalence %d',
    (prevalence) => {
      expect(design({ procedure, prevalence, populationSize: 1000 })).toMatchObject({
        poolSize: 1000,
        tests: 1,
      });
      expectClose(design({ procedure, prevalence, populationSize: 1000, maxPoolSize: 30 }).tests, 34);
      expectClose(design({ procedure, prevalence, maxPoolSize: 30 }).testsPerSample, 1 / 30);
    },
  );

  it('warns at prevalence 0, and refuses a stream with no cap there', () => {
    expect(warningCodes(design({ procedure, prevalence: 0, populationSize: 2e9 }))).toEqual([
      'ZERO_PREVALENCE',
    ]);
    expect(() => design({ procedure, prevalence: 0 })).toThrow(refusal('BAD_USER_INPUT', /maxPoolSize/));
  });

  it.each([0, 1e-9, 0.2, 1])('tests one sample once at prevalence %d', (prevalence) => {
    expect(design({ procedure, prevalence, populationSize: 1 })).toMatchObject({ poolSize: 1, tests: 1 });
  });

  it.each([0.001, 0.05, 0.3, 1])(
    "costs two billion samples a stream's rate at prevalence %d",
    (prevalence) => {
      const stream = design({ procedure, prevalence });
      const excess =
        design({ procedure, prevalence, populationSize: 2e9 }).tests - 2e9 * stream.testsPerSample;
      expect(excess).toBeGreaterThan(-1e-3);
      expect(excess).toBeLessThan(1);
    },
  );
});

it('matches the 50-digit sizes and costs of streams', () => {
  for (const { procedure, prevalence, poolSize, testsPerSample } of exact.unbounded) {
    const stream = design({ procedure, prevalence });
    expect(stream.poolSize).toBe(poolSize);
    expectClose(stream.testsPerSample, testsPerSample);
  }
});

it('gives partitions that hold every sample once, within the cap, at the stated cost', () => {
  const sizes = fc.integer({ min: 1, max: 400 });
  check(
    fc.property(
      fc.constantFrom(...FIXED),
      prevalences,
      sizes,
      optionalCap(40),
      (procedure, prevalence, populationSize, maxPoolSize) => {
        const { partition, poolSize, tests } = design({ procedure, prevalence, populationSize, maxPoolSize });
        const pools = partition.flatMap((group) => Array(group.count).fill(group.poolSize));
        const h = poolCosts(procedure, prevalence, poolSize);
        expect(pools).toEqual(pools.toSorted((a, b) => b - a));
        expect(pools[0]).toBeLessThanOrEqual(maxPoolSize ?? populationSize);
        expect(pools.reduce((a, b) => a + b)).toBe(populationSize);
        expectClose(
          pools.reduce((sum, k) => sum + h[k], 0),
          tests,
        );
        expectClose(
          tests,
          equation6(procedure, prevalence, populationSize, maxPoolSize ?? Infinity)[populationSize],
        );
      },
    ),
  );
});

it('orders the costs: entropy ≤ Huffman ≤ nested ≤ Sterrett ≤ modified Dorfman ≤ Dorfman ≤ N', () => {
  const sizes = fc.integer({ min: 1, max: 1000 });
  check(
    fc.property(logUniform(1e-9, 1), sizes, optionalCap(50), (prevalence, populationSize, maxPoolSize) => {
      const costs = [
        populationSize * entropyPerSample(prevalence),
        huffmanBound(prevalence, populationSize),
        ...FOUR.toReversed().map(
          (procedure) => design({ procedure, prevalence, populationSize, maxPoolSize }).tests,
        ),
        populationSize,
      ];
      costs.slice(1).forEach((cost, index) => expect(costs[index]).toBeLessThanOrEqual(cost * (1 + 1e-13)));
    }),
  );
});

it.each([
  ['DORFMAN', (p) => [1, 2].map((extra) => Math.floor(p ** -0.5) + extra), 0.3066],
  ['MODIFIED_DORFMAN', (p) => [Math.floor(p ** -0.5), Math.ceil(p ** -0.5)], 0.3819],
  ['STERRETT', (p) => [0, 1, 2].map((extra) => Math.floor(Math.sqrt(2 / p)) + extra), 0.3819],
])("has %s's best size where the paper expects it", (procedure, expectedSizes, cutoff) => {
  check(
    fc.property(logUniform(1e-9, cutoff), (prevalence) =>
      expectedSizes(prevalence).includes(design({ procedure, prevalence }).poolSize),
    ),
    5000,
  );
  check(
    fc.property(logUniform(1e-3, 1), optionalCap(60), (prevalence, maxPoolSize) => {
      const rates = poolCosts(procedure, prevalence, maxPoolSize ?? 120)
        .map((tests, k) => tests / k)
        .slice(1);
      expect(design({ procedure, prevalence, maxPoolSize }).poolSize).toBe(
        1 + rates.indexOf(Math.min(...rates)),
      );
    }),
  );
});
