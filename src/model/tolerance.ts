import { groupBy, shortestPaths, startingAt } from './graph.js';
import { admits, peakCapacity, supplyOf, type Network } from './network.js';

/** Totals that differ by less than this share of their size are equal. */
export const RELATIVE_TOLERANCE = 1e-6;

/** What counts as small on one network, so that results do not depend on the unit of flow. */
export interface Scale {
  /** The most that any one path carries in a tick. Unlike the largest capacity, it ignores "no limit". */
  readonly widest: number;
  /** Solvers take less than this for nothing. */
  readonly dust: number;
  /** The simulator and the check forgive this much. */
  readonly noise: number;
}

function widestPath(network: Network, peak: Float64Array, commodity: number): number {
  const { nodeCount, from, to } = network;
  const sources = network.sources.filter((home) => home.commodity === commodity);
  const doors = network.doors.filter((door) => admits(door, commodity));
  const narrowness = startingAt([], nodeCount);
  for (const home of sources) narrowness[home.node] = Math.min(narrowness[home.node], -supplyOf([home]));
  shortestPaths(groupBy(from, nodeCount), to, narrowness, (before, arc) => Math.max(before, -peak[arc]));
  return doors.reduce((widest, door) => Math.max(widest, Math.min(door.capacity, -narrowness[door.node])), 0);
}

const scales = new WeakMap<Network, Scale>();

export function scaleOf(network: Network): Scale {
  const known = scales.get(network);
  if (known) return known;
  const peak = peakCapacity(network);
  const widest = Math.max(
    ...network.commodityIds.map((_, commodity) => widestPath(network, peak, commodity)),
  );
  let smallest = widest > 0 ? widest : 1;
  for (let arc = 0; arc < peak.length; arc++) if (peak[arc] > 0 && peak[arc] < smallest) smallest = peak[arc];
  for (const home of network.sources) smallest = Math.min(smallest, supplyOf([home]) || Infinity);
  const dust = Math.max(1e-9 * smallest, 1e-13 * widest);
  const scale = { widest, dust, noise: 1000 * dust };
  scales.set(network, scale);
  return scale;
}

/** Whether `amount` is above `limit` by more than floats and rounded files can explain. */
export function exceeds(amount: number, limit: number, noise: number): boolean {
  return amount > limit + noise + RELATIVE_TOLERANCE * Math.abs(limit);
}
