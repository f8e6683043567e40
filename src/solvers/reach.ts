import { groupBy, shortestPaths, startingAt } from '../model/graph.js';
import { requireExpandedTicks, requireRunTicks } from '../model/limits.js';
import { capacityClock, peakCapacity, supplyOf, type Network } from '../model/network.js';
import { placesOf } from '../model/places.js';

/**
 * Once the last event and release are over, whoever can still reach one of `doors` can do so within this
 * many ticks, from wherever they are. So if nobody has come for that long, nobody will.
 */
export function longestWayIn(network: Network, doors: readonly number[]): number {
  const places = placesOf(network);
  const { turns } = places;
  const capacity = capacityClock(network)(Infinity);
  const distance = startingAt(
    doors.flatMap((door) => places.before(network.doors[door])),
    places.count,
  );
  const { order } = shortestPaths(turns.arriving, turns.tail, distance, (before, turn) =>
    capacity[turns.arc[turn]] > 0 ? before + network.transit[turns.arc[turn]] : Infinity,
  );
  // A road that an event has closed may still have units on it.
  const onClosedRoad = network.events.reduce((most, { arc }) => Math.max(most, network.transit[arc]), 0);
  return onClosedRoad + (distance[order.at(-1) ?? -1] ?? 0);
}

/** A quick lower bound on the ticks that it takes to bring in all who have a way in. */
export function leastClearance(network: Network): number {
  const { nodeCount, from, to, doors, sources, transit, events } = network;
  const peak = peakCapacity(network);
  const final = capacityClock(network)(Infinity);
  const toDoor = startingAt(
    doors.map(({ node }) => node),
    nodeCount,
  );
  shortestPaths(groupBy(to, nodeCount), from, toDoor, (before, arc) =>
    final[arc] > 0 ? before + transit[arc] : Infinity,
  );
  const [outflow, inflow] = [new Float64Array(nodeCount), new Float64Array(nodeCount)];
  peak.forEach((capacity, arc) => {
    outflow[from[arc]] += capacity;
    inflow[to[arc]] += capacity;
  });
  const doorNodes = new Set(doors.map(({ node }) => node));
  const room = doors.reduce((sum, { capacity }) => sum + capacity, 0);
  const travelling = sources.filter(({ node }) => !doorNodes.has(node) && toDoor[node] < Infinity);
  const intake = [...doorNodes].reduce((sum, node) => sum + inflow[node], 0);
  let least = intake > 0 ? Math.min(room, supplyOf(travelling)) / intake - 1 : 0;
  for (const home of room < supplyOf(sources) ? [] : travelling) {
    if (home.releases.length === 0) continue;
    const way = events.length > 0 ? 0 : toDoor[home.node];
    least = Math.max(
      least,
      way + supplyOf([home]) / outflow[home.node] - 1,
      way + (home.releases.at(-1)?.tick ?? 0),
    );
  }
  return Math.max(0, Math.floor(least));
}

/** Refuses, before anything is allocated, a run that is sure to pass the limits. */
export function requireReach(network: Network, { expands }: { expands: boolean }): void {
  const ticks = network.horizon < Infinity ? network.horizon : leastClearance(network);
  const { tick } = network.scenario;
  if (expands) requireExpandedTicks(ticks, network.arcCount + network.nodeCount, tick);
  else requireRunTicks(ticks, tick);
}
