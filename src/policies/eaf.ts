import { doorsCompete, doorsOfKind, type Network } from '../model/network.js';
import { earliestArrivals } from '../solvers/earliest-arrival.js';
import { fillInOrder } from '../solvers/lexicographic.js';
import { leastHorizon } from '../solvers/quickest.js';
import type { PolicyDefinition } from './definition.js';

function sinksCompete(network: Network): boolean {
  return doorsCompete(network, doorsOfKind(network, 'sink'));
}

export const eaf: PolicyDefinition = {
  name: 'eaf',
  summary: 'Earliest arrival, with any sources, releases and events',
  promise: 'Most arrivals at every tick; at least half of that with several bounded sinks',
  ignores: ['gains', 'congestion', 'shared junctions'],
  leastHorizon,
  opens: (network, { quickest }) =>
    !sinksCompete(network) && !(quickest && doorsOfKind(network, 'shelter').length > 0),
  decide(network, { quickest }) {
    const [sinks, shelters] = [doorsOfKind(network, 'sink'), doorsOfKind(network, 'shelter')];
    if (
      quickest &&
      network.horizon < Infinity &&
      sinks.some((door) => network.doors[door].capacity < Infinity)
    ) {
      // Those who come first may fill the only sink that others can reach, so here the order of arrival gives way.
      const filling = fillInOrder(network, [sinks, ...shelters.map((shelter) => [shelter])]);
      return { schedule: filling.schedule(), promises: ['clearance'] };
    }
    const solution = earliestArrivals(network);
    if (sinksCompete(network))
      return { schedule: solution.schedule, headline: 'arrivals', promises: ['half the arrival curve'] };
    return { ...solution, promises: quickest ? ['clearance', 'arrival curve'] : ['arrival curve'] };
  },
};
