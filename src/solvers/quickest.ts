import { withoutCrossings } from '../model/crossings.js';
import { LIMITS, requireRunTicks } from '../model/limits.js';
import { lastChange, supplyOf, type Door, type Network } from '../model/network.js';
import { scaleOf } from '../model/tolerance.js';
import { fillTickByTick } from './earliest-arrival.js';
import { Filling } from './filling.js';
import { leastClearance, longestWayIn, requireReach } from './reach.js';

/** What a policy does with one horizon, and how many it brings in by then. */
export interface Attempt<Result> {
  readonly result: Result;
  readonly admitted: number;
}

/** No plan for one commodity clears before this tick. If no door fills, some plan clears in it. */
export function leastHorizon(network: Network): number {
  const everyDoorFits =
    network.doors.reduce((room, { capacity }) => room + capacity, 0) >= supplyOf(network.sources);
  if (network.commodityIds.length > 1 || network.routes || !everyDoorFits) return leastClearance(network);
  const doors = network.doors.map((door): Door => ({ ...door, capacity: Infinity }));
  const open = { ...withoutCrossings(network), doors, horizon: Infinity };
  requireReach(open, { expands: true });
  const filling = new Filling(open);
  fillTickByTick(filling, [...doors.keys()]);
  return filling.supplyLeft > 0 ? 0 : Math.max(0, filling.lastTick);
}

/**
 * The least horizon at which `attempt` brings in all the supply, or else all that it ever does. Steps up
 * from `least` in growing strides, then bisects.
 */
export async function searchHorizon<Result>(
  network: Network,
  least: number,
  attempt: (horizon: number) => Promise<Attempt<Result>>,
): Promise<Attempt<Result> & { horizon: number }> {
  const at = async (horizon: number): Promise<Attempt<Result> & { horizon: number }> => {
    requireRunTicks(horizon, network.scenario.tick);
    return { ...(await attempt(horizon)), horizon };
  };
  const reaches = (amount: number, wanted: number): boolean =>
    amount >= wanted * (1 - 1e-9) - scaleOf(network).noise;
  const supply = supplyOf(network.sources);
  let wayIn: number | undefined;
  const farthest = (): number =>
    (wayIn ??= network.doors.reduce((most, _, door) => Math.max(most, longestWayIn(network, [door])), 0));

  let fails = least - 1;
  let best = await at(least);
  for (
    let stride = Math.ceil((least + 1) / 8), horizon = least;
    !reaches(best.admitted, supply);
    stride *= 2
  ) {
    const before = horizon;
    horizon = horizon < LIMITS.ticks ? Math.min(horizon + stride, LIMITS.ticks) : horizon + stride;
    const next = await at(horizon);
    if (!reaches(best.admitted, next.admitted)) [fails, best] = [before, next];
    // A policy that gains nothing from this much more time has brought in all that it will.
    else if (horizon > Math.max(2 * best.horizon, Math.max(best.horizon, lastChange(network)) + farthest())) {
      if (best.horizon === least) fails = -1;
      break;
    }
  }
  const wanted = Math.min(supply, best.admitted);
  while (best.horizon - fails > 1) {
    const middle = await at((fails + best.horizon) >> 1);
    if (reaches(middle.admitted, wanted)) best = middle;
    else fails = middle.horizon;
  }
  return best;
}
