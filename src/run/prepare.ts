import type { Scenario } from '../model/scenario.js';
import { decide, requireFit, warningsOfFit } from './decide.js';
import { loadPolicy } from './load-policy.js';
import {
  inPhase,
  requireValidOptions,
  settingsOf,
  transitRuleOf,
  withClock,
  type RunOptions,
} from './options.js';
import { networkOf, type Setup } from './setup.js';

/** Does all that comes before the first tick: picks the lanes, and lets the policy plan. */
export async function prepare(scenario: Scenario, options: RunOptions = {}): Promise<Setup> {
  requireValidOptions(options);
  const policy = await loadPolicy(options.policy);
  const base = networkOf(withClock(scenario, options), options);
  const rule = transitRuleOf(options);
  const quickest = options.quickest ?? false;
  requireFit(policy, base, { quickest, contraflow: rule !== undefined, static: base.isStatic });
  const settings = settingsOf(options, quickest);
  const course = await inPhase('planning', options, () => decide(policy, base, settings));
  const warnings = [...warningsOfFit(policy, base), ...(course.decision.notes ?? [])];
  return { ...course, policy: policy.name, base, quickest, warnings };
}
