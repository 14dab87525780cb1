import { describe, expect, it } from 'vitest';
import { count, percent, Problem } from '../../web/inputs/numbers.js';
import { formatPercent, formatSamples } from '../../web/page/format.js';
import { describeTests } from '../../web/plan/words.js';

describe('numbers as people type them', () => {
  it('reads every per cent of two decimals as the fraction that its digits spell', () => {
    for (let digits = 0; digits < 10_000; digits++) {
      expect(percent((digits / 100).toFixed(2))).toBe(Number(`0.${String(digits).padStart(4, '0')}`));
    }
  });

  it.each([
    ['2,5', 0.025],
    ['7 %', 0.07],
    ['.5', 0.005],
    ['5.', 0.05],
    ['1e-3', 0.00001],
    ['100', 1],
  ])('reads %s per cent as %d', (text, fraction) => expect(percent(text)).toBe(fraction));

  it.each(['', '-1', '100.1', '1,2,3', '5 6', 'five', '0x10', '1e999', 'Infinity'])(
    'refuses %j per cent',
    (text) => expect(percent(text)).toBeInstanceOf(Problem),
  );

  it.each(['12000', '12,000', '12.000', '12 000', "12'000", '12e3'])('reads %s samples as 12000', (text) =>
    expect(count(text)).toBe(12_000),
  );

  it.each(['', '0', '-5', '2.5', '0.500', '1,00', '2000000001', '1e999'])('refuses %j samples', (text) =>
    expect(count(text)).toBeInstanceOf(Problem),
  );
});

describe('numbers as the dashboard shows them', () => {
  it('never rounds an imperfect figure up to 100%', () => {
    expect([0.9025, 0.9998, 0.99999999, 1].map((share) => formatPercent(share))).toEqual([
      '90.3%',
      '99.98%',
      'nearly 100%',
      '100%',
    ]);
  });

  it('never says "about 100 tests, not 100"', () => {
    expect([42.6, 99.6, 99.97].map((tests) => describeTests(tests, 100))).toEqual([
      'about 43 tests',
      'about 99.6 tests',
      'about 99.97 tests',
    ]);
  });

  it('joins runs of samples, and no others', () => {
    expect(formatSamples([1, 2, 3, 7, 9, 10])).toBe('1–3, 7, 9–10');
  });
});
