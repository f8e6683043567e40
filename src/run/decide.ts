import { Refusal } from '../model/errors.js';
import { withoutSurprises, type Network } from '../model/network.js';
import {
  FEATURES,
  type Feature,
  type PolicyDefinition,
  type RunOption,
  type Settings,
} from '../policies/definition.js';
import { searchHorizon } from '../solvers/quickest.js';
import { leastClearance, requireReach } from '../solvers/reach.js';
import { claimOf } from '../solvers/solution.js';
import { play, type Course } from './setup.js';

const WHO_PLANS_FOR: Readonly<Record<Feature, string>> = {
  commodities: 'priority',
  shelters: 'lexicographic',
  events: 'eaf',
  gains: 'lossy',
  congestion: 'condensed',
  'shared junctions': 'partial-switching',
  routes: 'lp',
};

export function requireFit(
  policy: PolicyDefinition,
  network: Network,
  options: Record<RunOption, boolean>,
): void {
  for (const [what, instead] of Object.entries(policy.refuses ?? {})) {
    const isFeature = Object.hasOwn(FEATURES, what);
    if (!(isFeature ? FEATURES[what as Feature](network) : options[what as RunOption])) continue;
    const object = isFeature
      ? `a scenario with ${what === 'commodities' ? 'several commodities' : what}`
      : `--${what}`;
    throw new Refusal(`the policy ${policy.name} cannot take ${object}. Use --policy ${instead}`);
  }
}

function ignoredBy(policy: PolicyDefinition, network: Network): Feature[] {
  return (policy.ignores ?? []).filter((feature) => FEATURES[feature](network));
}

export function warningsOfFit(policy: PolicyDefinition, network: Network): string[] {
  return ignoredBy(policy, withoutSurprises(network)).map((feature) => {
    const outcome =
      feature === 'shelters' ? 'so they stay empty' : 'so the run departs from its plan where it must';
    return `${policy.name} plans without the scenario's ${feature}, ${outcome}; ${WHO_PLANS_FOR[feature]} plans for them.`;
  });
}

/** `world` may hold surprises. The policy sees it without them. */
async function courseAt(policy: PolicyDefinition, world: Network, settings: Settings): Promise<Course> {
  const known = withoutSurprises(world);
  const ignored = ignoredBy(policy, known).filter((feature) => feature !== 'shelters');
  const planned: Network = ignored.includes('gains') ? { ...known, gain: known.gain.map(() => 1) } : known;
  const decision = await policy.decide(planned, settings);
  if (ignored.length === 0 && known === world) {
    const claim = decision.claim ?? (decision.schedule && claimOf(planned, decision.schedule));
    return { decision: { ...decision, claim }, planned, adapts: false };
  }
  const { schedule, react, bans, notes, caveat, provisional } = decision;
  return {
    decision: { schedule, react, bans, notes, caveat, provisional, promises: [] },
    planned,
    adapts: true,
  };
}

/** How many a course brings in by its horizon, as far as the policy can foresee. */
function foreseen(course: Course, world: Network): number {
  const { claim, bans } = course.decision;
  if (claim) return (claim.arrived ?? 0) + (claim.sheltered ?? 0);
  const network = { ...withoutSurprises(world), ...(bans && { bans }) };
  const tally = play(course, { network, breaches: [] });
  return tally.total('arrived') + tally.total('sheltered') + tally.total('lost');
}

/** Lets a policy decide. If the network has no horizon and the policy needs one, it gets the least that will do. */
export async function decide(policy: PolicyDefinition, world: Network, settings: Settings): Promise<Course> {
  requireReach(world, { expands: false });
  if (world.horizon < Infinity || policy.opens?.(withoutSurprises(world), settings))
    return courseAt(policy, world, settings);
  const known = withoutSurprises(world);
  const least = policy.leastHorizon?.(known) ?? leastClearance(known);
  const quickest = { ...settings, quickest: true };
  // Where the world departs from the plan, only the real plan shows how many get in.
  const probing = ignoredBy(policy, known).length === 0;
  const { result, horizon } = await searchHorizon(known, least, async (tried) => {
    const course = await courseAt(policy, { ...world, horizon: tried }, { ...quickest, probing });
    return { result: course, admitted: foreseen(course, { ...world, horizon: tried }) };
  });
  return result.decision.provisional ? courseAt(policy, { ...world, horizon }, quickest) : result;
}
