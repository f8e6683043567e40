import { blamingFile, InputError } from '../../model/errors.js';
import { withFleet } from '../../model/fleet.js';
import type { Reversals } from '../../model/lanes.js';
import type { Network } from '../../model/network.js';
import type { Schedule } from '../../model/orders.js';
import { placesOf } from '../../model/places.js';
import { PlanNames } from '../../model/plan-names.js';
import { scheduleOf } from '../../model/plan-schedule.js';
import type { ParsedPlan } from '../../model/plan.js';
import type { Scenario } from '../../model/scenario.js';
import { formatAmount } from '../../model/text.js';
import { toTime } from '../../model/ticks.js';
import { Follower } from '../../sim/follower.js';
import type { Policy } from '../../sim/policy.js';
import { applyReversals } from '../../sim/reversals.js';
import { transitRuleOf, withClock, type ClockOptions, type RunOptions } from '../options.js';
import { networkOf, type Setup } from '../setup.js';

export type PlayingOptions = ClockOptions & Pick<RunOptions, 'quickest' | 'contraflow'>;

/** The caller's word on how long the run lasts wins over the plan's, and the plan's over the scenario's. */
function clockOf(scenario: Scenario, plan: ParsedPlan, options: PlayingOptions): PlayingOptions {
  const { tick } = withClock(scenario, { tick: options.tick ?? plan.tick });
  if (plan.tick !== undefined && Math.abs(plan.tick - tick) > 1e-9 * tick) {
    throw new InputError(`the plan counts in ticks of ${plan.tick} ${scenario.timeUnit}`, '--tick');
  }
  if (options.horizon !== undefined || options.static || options.quickest) return { ...options, tick };
  const horizon = plan.horizon === undefined ? undefined : plan.horizon * tick;
  return { tick, horizon, static: plan.static, quickest: plan.quickest };
}

/** A plan that sets its own clock is judged by easier or harder rules than the scenario's, so say so. */
function warningsOfClock(scenario: Scenario, clock: PlayingOptions, options: PlayingOptions): string[] {
  const time = (value: unknown): string => `${formatAmount(toTime(Number(value), 1))} ${scenario.timeUnit}`;
  const changes = [
    options.tick === undefined && clock.tick !== scenario.tick && `ticks of ${time(clock.tick)}`,
    options.horizon === undefined && clock.horizon !== undefined && `a horizon of ${time(clock.horizon)}`,
    !options.static && clock.static && 'a single static tick',
    !options.quickest && clock.quickest && scenario.horizon !== undefined && 'no horizon',
  ].filter(Boolean);
  return changes.length > 0
    ? [`The plan sets its own clock, and is judged by it: ${changes.join(', ')}.`]
    : [];
}

function warningsOfPairing(network: Network, { count, target, place }: Schedule): string[] {
  if (network.crossings.length === 0 && !network.routes) return [];
  const { tracked } = placesOf(network);
  const entered = new Set(target.subarray(0, count).map((arc) => (arc >= 0 ? network.to[arc] : -1)));
  const isOpen = (arc: number, row: number): boolean =>
    arc >= 0 && place[row] < 0 && tracked[network.from[arc]] === 1 && entered.has(network.from[arc]);
  if (!target.subarray(0, count).some(isOpen)) return [];
  return [
    'The plan does not say which way some units came to a junction, so the simulator paired them off itself. ' +
      'Whole paths, or "after", make the turns exact.',
  ];
}

function reversalsOf(plan: ParsedPlan, base: Network, options: PlayingOptions): Reversals | undefined {
  const { reversals = [] } = plan;
  const asked = options.contraflow === true ? (plan.contraflow ?? true) : options.contraflow;
  const rule = transitRuleOf({ contraflow: asked || plan.contraflow || reversals.length > 0 });
  return rule && { rule, shares: new PlanNames(base).shares(reversals) };
}

/** Follows a schedule to the letter, but as the record of a reactive run: queues may spill back. */
function spillingFollower(schedule: Schedule): Policy {
  const follower = new Follower(schedule);
  return {
    reactive: true,
    busyUntil: follower.busyUntil,
    decide: (state, orders) => follower.decide(state, orders),
    unplayed: (horizon) => follower.unplayed(horizon),
  };
}

/** A plan, ready to be played on `base`. */
export function setupOn(base: Network, plan: ParsedPlan, options: PlayingOptions): Setup {
  const reversals = reversalsOf(plan, base, options);
  const planned = applyReversals(base, reversals).network;
  const schedule = scheduleOf(plan, planned);
  const react = plan.spillback ? () => spillingFollower(schedule) : undefined;
  return {
    policy: 'plan',
    decision: { schedule, react, claim: plan.claim, promises: [] },
    planned,
    adapts: false,
    base,
    reversals,
    lanes: reversals && {},
    quickest: options.quickest ?? false,
    warnings: [...(plan.assumptions ?? []), ...warningsOfPairing(planned, schedule)],
  };
}

/** Errors in the plan's own entries name `file`. */
export async function setupOfPlan(
  scenario: Scenario,
  plan: ParsedPlan,
  options: PlayingOptions,
  file: string,
): Promise<Setup> {
  const clock = clockOf(scenario, plan, options);
  const given = networkOf(withClock(scenario, clock), clock);
  const base = plan.shuttle ? withFleet(given) : given;
  const setup = await blamingFile(file, () => setupOn(base, plan, { ...options, quickest: clock.quickest }));
  return { ...setup, warnings: [...warningsOfClock(scenario, clock, options), ...setup.warnings] };
}
