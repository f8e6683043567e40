import { doorsOfKind, supplyOf, type Network } from '../model/network.js';
import { repeatedFlow } from '../solvers/repeated-flow.js';
import type { PolicyDefinition } from './definition.js';

/** Whether a repeated flow delivers as much as any, for one commodity. */
export function repetitionIsOptimal(network: Network, commodity: number = 0): boolean {
  const homes = network.sources.filter((home) => home.commodity === commodity);
  const sinks = doorsOfKind(network, 'sink').map((door) => network.doors[door]);
  return (
    (homes.length === 1
      ? homes[0].releases.length <= 1
      : homes.every((home) => supplyOf([home]) === Infinity)) &&
    sinks.every((sink) => sink.commodity !== commodity || sink.capacity === Infinity)
  );
}

export const trf: PolicyDefinition = {
  name: 'trf',
  summary: 'Repeats the paths of one static flow',
  promise: 'Most arrivals by the horizon, for unlimited sources or one source, unbounded sinks and no events',
  refuses: { commodities: 'priority-trf', routes: 'eaf' },
  ignores: ['shelters', 'events', 'gains', 'congestion', 'shared junctions'],
  decide(network, { quickest }) {
    const { schedule, cuts } = repeatedFlow(network);
    if (!repetitionIsOptimal(network)) return { schedule, promises: [] };
    const clearsFirst = quickest && doorsOfKind(network, 'shelter').length === 0;
    return { schedule, cuts, promises: clearsFirst ? ['clearance'] : ['arrivals'] };
  },
};
