import fc from 'fast-check';
import { scenarios } from './random-scenarios.js';

export const curves = fc.oneof(
  fc.array(fc.tuple(fc.constantFrom(0.5, 1, 2), fc.nat(3)), { minLength: 1, maxLength: 3 }).map((rises) => {
    let [rate, transit] = [0, 0];
    return { steps: rises.map(([more, longer]) => [(rate += more), (transit += longer)]) };
  }),
  fc.record({ bpr: fc.record({ alpha: fc.constantFrom(0.15, 1), beta: fc.constantFrom(1, 4) }) }),
  fc.constant({ davidson: { j: 0.02 } }),
);

/** Scenarios without a horizon, in which about half the arcs are congested. */
export function congestedScenarios(options = {}) {
  const some = fc.array(fc.oneof(fc.constant(undefined), curves), { minLength: 16, maxLength: 16 });
  return fc
    .tuple(scenarios({ supply: 'finite', open: true, whole: true, ...options }), some)
    .map(([document, drawn]) => ({
      ...document,
      arcs: document.arcs.map((arc, at) => (drawn[at] ? { ...arc, congestion: drawn[at] } : arc)),
    }));
}
