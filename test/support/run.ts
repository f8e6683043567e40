import fc from 'fast-check';
import { expect } from 'vitest';
import { parseScenario, run } from '../../src/index.js';
import { runs } from './random-scenarios.js';

/** A scenario document from arcs written as 'from to capacity transit'. It leads from s to t unless told otherwise. */
export function roads(arcs, rest = {}) {
  const terminals = rest.commodities ? {} : { sources: [{ node: 's' }], sinks: [{ node: 't' }] };
  const parsed = arcs.map((line) => {
    const [text, extra] = [line].flat();
    const [from, to, capacity, transit] = text.split(' ');
    return { from, to, capacity: Number(capacity), transit: Number(transit), ...extra };
  });
  return { arcs: parsed, ...terminals, ...rest };
}

export function runDocument(document, options = {}) {
  return run(parseScenario(document), options);
}

/** Runs each scenario, requires that no rule and no promise is broken, and hands the report to `judge`. */
export function forAllRuns(arbitrary, options, count, judge = () => {}) {
  const property = fc.asyncProperty(arbitrary, async (document) => {
    const report = await runDocument(document, { check: 'lp', ...options });
    expect(report.violations).toEqual([]);
    expect(report.check.verdict, report.check.reason).toMatch(/optimal|feasible/);
    await judge(report, document);
  });
  return fc.assert(property, runs(count));
}

export function isOptimal({ check }) {
  expect(check.verdict, check.reason).toBe('optimal');
}
