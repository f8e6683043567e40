import { leastHorizon } from '../solvers/quickest.js';
import type { PolicyDefinition } from './definition.js';
import { decideLexicographically } from './exact.js';

export const lexicographic: PolicyDefinition = {
  name: 'lexicographic',
  summary: 'Fills sinks in the order listed, then shelters by rank; then empties sources in the order listed',
  promise: 'Each amount is optimal, given those before it',
  ignores: ['congestion'],
  aim: 'terminal order',
  leastHorizon,
  decide: decideLexicographically,
};
