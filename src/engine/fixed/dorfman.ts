import { pmfOf } from '../distribution/counts.js';
import { probabilityNegative, probabilityPositive } from '../probability.js';
import { consecutive, noPositiveMember, testAlone, type BlockProtocol } from '../protocol/protocol.js';
import { fixedProcedure } from './fixed-procedure.js';

/** Expected tests for one pool: 1 + k(1 − qᵏ). A pool of one needs no retest. */
export function dorfmanTests(poolSize: number, prevalence: number): number {
  return poolSize === 1 ? 1 : 1 + poolSize * probabilityPositive(poolSize, prevalence);
}

export function dorfmanProtocol(poolSize: number): BlockProtocol {
  return (lab, first) => {
    const pool = consecutive(first, poolSize, 1);
    const result = lab.test(pool, 1);
    if (result === false) lab.negative(first, poolSize);
    if (result !== true) return;
    let negatives = 0;
    for (let sample = first; sample < first + poolSize; sample++) {
      if (testAlone(lab, sample, 2) === false) negatives++;
    }
    if (negatives === poolSize) lab.contradiction(() => noPositiveMember(pool));
  };
}

export const dorfman = fixedProcedure({
  name: 'DORFMAN',
  title: 'Dorfman',
  description:
    'Test each pool, then test every sample of a positive pool alone. It takes two rounds, is the simplest to run, and confirms each positive with a test of its own.',
  cutoffPrevalence: 1 - 3 ** (-1 / 3),
  deducesResults: false,
  poolTests: dorfmanTests,
  nearBestSize: (p) => Math.floor(p ** -0.5) + 1,
  maxRounds: 2,
  poolProtocol: dorfmanProtocol,
  poolCounts: (k, p) => pmfOf([1, probabilityNegative(k, p)], [k + 1, probabilityPositive(k, p)]),
});
