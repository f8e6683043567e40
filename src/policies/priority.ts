import { leastHorizon } from '../solvers/quickest.js';
import type { PolicyDefinition } from './definition.js';
import { decideByLp } from './exact.js';

export const priority: PolicyDefinition = {
  name: 'priority',
  summary: 'Commodities in order, each as well as possible given those before it',
  promise: 'Each amount is optimal, given those before it',
  ignores: ['congestion'],
  aim: 'commodity order',
  leastHorizon,
  decide: (network, settings) =>
    decideByLp(
      network,
      'commodity order',
      settings,
      network.routes ? '--policy shortest-path' : '--policy priority-trf',
    ),
};
