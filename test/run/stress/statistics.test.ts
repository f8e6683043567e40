import { expect, it } from 'vitest';
import { bandsOf, sampled } from '../../../src/run/stress/bands.js';
import { chanceInterval, histogramOf, summaryOf } from '../../../src/run/stress/statistics.js';

it("a summary has interpolated percentiles and Student's interval", () => {
  const summary = summaryOf(Float64Array.of(5, 1, 4, 2, 3));
  expect(summary).toMatchObject({ mean: 3, min: 1, p5: 1.2, p50: 3, p95: 4.8, max: 5, missing: 0 });
  // t(0.975, 4) = 2.77645, and the standard error is √0.5.
  expect(summary.ci95).toEqual([expect.closeTo(1.03676, 4), expect.closeTo(4.96324, 4)]);
});

it('equal values have their own value as mean, and one value has no interval', () => {
  expect(summaryOf(new Float64Array(1000).fill(141.1))).toMatchObject({ mean: 141.1, ci95: [141.1, 141.1] });
  expect(summaryOf(Float64Array.of(7))).toMatchObject({ mean: 7, p95: 7, ci95: null });
});

it('a run without a value ranks last, and is not averaged away', () => {
  expect(summaryOf(Float64Array.of(NaN, 1, 2, 3, 4))).toMatchObject({
    ...{ mean: null, ci95: null, min: 1, p50: 3, p95: null, max: null, missing: 1 },
    ofTheRest: { mean: 2.5, max: 4 },
  });
});

it("a chance has Wilson's interval", () => {
  expect(chanceInterval(50, 100)).toEqual([expect.closeTo(0.4038, 4), expect.closeTo(0.5962, 4)]);
  expect(chanceInterval(0, 10)).toEqual([0, expect.closeTo(0.2775, 4)]);
});

it('a histogram of times has bins of whole ticks', () => {
  expect(histogramOf(Float64Array.of(0.3, 0.5, 0.3, NaN), 0.1)).toEqual({
    edges: [0.3, 0.4, 0.5, 0.6],
    counts: [2, 0, 1],
  });
});

it('bands put curves of any length on one short grid', () => {
  const ramp = (ticks) => sampled(Array.from({ length: ticks + 1 }, (_, tick) => tick));
  const { times, p50 } = bandsOf([ramp(10), ramp(301), ramp(5000)], 0.5);
  expect(times.length).toBeLessThan(130);
  expect(times.at(-1)).toBe(2500);
  expect(p50).toEqual(times.map((time) => Math.min(301, 2 * time)));
});
