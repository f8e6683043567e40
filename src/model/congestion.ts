import { transitTicks } from './compile.js';
import type { Network } from './network.js';
import { RELATIVE_TOLERANCE } from './tolerance.js';

/** Davidson's curve has a pole at capacity. Past this share of it, the time stays what it is there. */
const DAVIDSON_MOST_LOAD = 0.99;

/** The ticks that `arc` takes when `inflow` enters it in a tick in which it admits `capacity`. */
export function transitAtInflow(network: Network, arc: number, inflow: number, capacity: number): number {
  const congestion = network.congestion.get(arc);
  if (!congestion) return network.transit[arc];
  if ('steps' in congestion) {
    const { steps } = congestion;
    return (steps.find(([upTo]) => inflow <= upTo * (1 + RELATIVE_TOLERANCE)) ?? steps[steps.length - 1])[1];
  }
  const load = capacity > 0 ? Math.min(1, inflow / capacity) : 0;
  const capped = Math.min(load, DAVIDSON_MOST_LOAD);
  const delay =
    'bpr' in congestion
      ? congestion.bpr.alpha * load ** congestion.bpr.beta
      : (congestion.davidson.j * capped) / (1 - capped);
  const { arcs, tick } = network.scenario;
  return transitTicks(arcs[network.road[arc]].transit * (1 + delay), tick);
}
