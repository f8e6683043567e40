import type { Goal } from '../check/goal.js';
import { openBothWays } from '../model/lanes.js';
import { hasLosses, withoutHoldover, type Network } from '../model/network.js';
import type { Objective } from '../model/objective.js';
import type { Tally } from '../sim/tally.js';
import type { Setup } from './setup.js';

/** A run without a horizon is judged by when it clears, unless it never does or some are lost on the way. */
function headlineOf({ decision, base, quickest }: Setup, cleared: boolean): Objective {
  if (cleared && quickest) return 'clearance';
  const named = [decision.headline, ...decision.promises].find(
    (each) => each && (cleared || each !== 'clearance'),
  );
  return named ?? (cleared && base.horizon === Infinity ? 'clearance' : 'arrivals');
}

/** What to hold a run against, headline first. `world` is the network on which it was played. */
export function goalsOf(setup: Setup, world: Network, tally: Tally): Goal[] {
  const { decision, planned, base, reversals, lanes } = setup;
  const clearance = hasLosses(world) ? undefined : tally.clearance();
  const goal = (objective: Objective, network: Network, promised: boolean): Goal => {
    const horizon =
      objective === 'clearance'
        ? (clearance as number)
        : Math.min(tally.lastTick, promised ? planned.horizon : Infinity);
    // Spillback stores units on arcs, which the optimum under holdover limits may not.
    const rules = tally.spilledBack && tally.violationCount === 0 ? withoutHoldover(network) : network;
    return { objective, network: { ...rules, horizon }, promised };
  };
  const promises = decision.promises.filter(
    (objective) => clearance !== undefined || objective !== 'clearance',
  );
  const underBans = decision.bans ? { ...planned, bans: decision.bans, sharedJunctions: false } : planned;
  const promised: Goal[] = promises.map((objective) => ({
    ...goal(objective, underBans, true),
    cuts: decision.cuts,
    prices: decision.prices,
  }));
  if (decision.within !== undefined && clearance !== undefined)
    promised.push({ ...goal('clearance', planned, true), factor: decision.within });

  const headline = headlineOf(setup, clearance !== undefined);
  const free: Network = { ...world, bans: new Set() };
  const compared = (decision.compared ?? []).map((objective) => goal(objective, free, false));
  if (lanes && reversals) {
    const objective =
      headline === 'arrival curve'
        ? base.horizon === Infinity && clearance !== undefined
          ? 'clearance'
          : 'arrivals'
        : headline;
    // Without a horizon, the lanes are chosen to clear soonest, and for nothing else.
    const wereChosenFor = base.horizon < Infinity || objective === 'clearance';
    const isPromised =
      (setup.contraflow?.exact ?? false) &&
      wereChosenFor &&
      !decision.bans &&
      promises.some((each) => each === objective);
    return [
      { ...goal(objective, openBothWays(base, reversals.rule), isPromised), lanes },
      ...promised,
      ...compared,
    ];
  }
  const first = promised.find(({ objective }) => objective === headline && decision.headline === undefined);
  return [first ?? goal(headline, free, false), ...promised.filter((each) => each !== first), ...compared];
}
