import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  decisionTree,
  design,
  protocolState,
  simulate,
  testCountDistribution,
} from '../../src/engine/index.js';
import { runArray } from '../oracles/array.js';
import { range, sum } from '../oracles/assay.js';
import { check, expectClose } from '../support/numbers.js';

const assay = { sensitivity: [0.85, 0.9, 0.97], specificity: [0.9, 0.95, 0.99] };
const positive = (...labels) => labels.map((label) => ({ label, outcome: 'POSITIVE' }));
const negative = (...labels) => labels.map((label) => ({ label, outcome: 'NEGATIVE' }));
const pendingLabels = (plan, results) => protocolState(plan, results).pending.map(({ label }) => label);
const batch = (layout) => design({ prevalence: 0.05, ...layout });

describe.each([
  { procedure: 'DORFMAN', populationSize: 103 },
  { procedure: 'HIERARCHICAL', populationSize: 103, maxStages: 4 },
  { procedure: 'HIERARCHICAL', populationSize: 103, stages: [[9], [9], [4, 4, 1]] },
  { procedure: 'ARRAY', populationSize: 103 },
  { procedure: 'ARRAY', populationSize: 103, poolSize: 4, masterPool: true },
])('%j with an imperfect assay', (layout) => {
  const plan = batch({ ...layout, assay });

  test('is simulated with the tests, spread and accuracy that were computed', () => {
    const runs = 4000;
    const { meanTests, standardError, accuracy } = simulate(plan, { runs });
    const { mean, standardDeviation } = testCountDistribution(plan);
    expectClose(mean, plan.tests);
    expect(Math.abs(meanTests - mean)).toBeLessThan(4 * standardError);
    expectClose(standardError * Math.sqrt(runs), standardDeviation, 0.05);
    expectClose(accuracy.sensitivity, plan.sensitivity, 0.02);
    expectClose(1 - accuracy.specificity, plan.falsePositiveRate, 0.2);
  });

  test('finds exactly the positives within its rounds, when no test errs', () => {
    const property = fc.property(fc.subarray(range(103, 1)), (truth) => {
      const results = [];
      for (let round = 0; round < plan.maxRounds; round++) {
        for (const { label, samples } of protocolState(plan, results).pending) {
          results.push(...(samples.some((sample) => truth.includes(sample)) ? positive : negative)(label));
        }
      }
      const end = { done: true, positive: truth, inferredPositive: [], classifiedCount: 103, warnings: [] };
      expect(protocolState(plan, results)).toMatchObject(end);
    });
    check(property, 20);
  });
});

test.each([
  { procedure: 'HIERARCHICAL', populationSize: 5, stages: [[5], [2, 2, 1]] },
  { procedure: 'ARRAY', populationSize: 4, poolSize: 2, masterPool: true },
])('the whole decision tree of a $procedure block averages its expected tests', (layout) => {
  const plan = batch({ ...layout, assay });
  const leaves = decisionTree(plan, 9).filter(({ pool }) => pool === null);
  expectClose(sum(leaves.map(({ probability }) => probability)), 1);
  expectClose(sum(leaves.map(({ probability, path }) => probability * path.length)), plan.tests);
});

test('an array asks for a retest, or clears a sample, exactly when no awaited line could change that', () => {
  const plan = batch({ procedure: 'ARRAY', populationSize: 9, poolSize: 3 });
  const lines = pendingLabels(plan, []);
  expect(lines).toEqual(['1-3', '4-6', '7-9', '1-7/3', '2-8/3', '3-9/3']);
  for (let state = 0; state < 3 ** 6; state++) {
    const known = lines.map((_, line) => [undefined, false, true][Math.floor(state / 3 ** line) % 3]);
    const endings = range(64).map((guess) => {
      const results = known.map((result, line) => result ?? Boolean((guess >> line) & 1));
      return runArray(3, false, range(9, 1), () => results.shift() ?? true);
    });
    const results = lines.flatMap((label, i) =>
      known[i] === undefined ? [] : (known[i] ? positive : negative)(label),
    );
    const { pending, classifiedCount } = protocolState(plan, results);
    const retests = pending.flatMap(({ samples }) => (samples.length === 1 ? samples : []));
    expect(retests).toEqual(range(9, 1).filter((sample) => endings.every((due) => due.includes(sample))));
    expect(classifiedCount).toBe(9 - new Set(endings.flat()).size);
  }
});

test('a subpool equal to its parent has a label of its own', () => {
  const plan = batch({ procedure: 'HIERARCHICAL', populationSize: 4, stages: [[4], [4], [2, 2]] });
  expect(pendingLabels(plan, positive('1-4'))).toEqual(['1-4@2']);
  expect(pendingLabels(plan, positive('1-4', '1-4@2'))).toEqual(['1-2', '3-4']);
});

test.each([
  [{ procedure: 'HIERARCHICAL', stages: [[4], [2, 2]] }, ['1-4'], ['1-2', '3-4'], ['1-4']],
  [{ procedure: 'HIERARCHICAL', stages: [[4], [2, 2]] }, ['1-4', '3-4'], ['1-2', '3', '4'], ['3-4']],
  [{ procedure: 'ARRAY', poolSize: 2, masterPool: true }, ['1-4'], ['1-2', '3-4', '1-3/2', '2-4/2'], ['1-4']],
  [{ procedure: 'ARRAY', poolSize: 2 }, ['1-2', '2-4/2'], ['3-4', '1-3/2', '2'], ['1-2', '2-4/2']],
])('%j names the positive pools of %j that held no positive', (layout, positives, negatives, named) => {
  const plan = batch({ ...layout, populationSize: 4 });
  const { done, warnings } = protocolState(plan, [...positive(...positives), ...negative(...negatives)]);
  expect(done).toBe(true);
  expect(warnings.map(({ message }) => message.split(' ')[1])).toEqual(named);
});

test('an array too large for an exact distribution points to simulate', () => {
  const plan = batch({ procedure: 'ARRAY', poolSize: 501, populationSize: 501 ** 2 });
  expect(() => testCountDistribution(plan)).toThrow('Use simulate');
});
