import { examine, type Finding } from '../check/examine.js';
import type { Unchecked } from '../check/goal.js';
import { hasLosses, type Network } from '../model/network.js';
import { toTime, withoutNoise } from '../model/ticks.js';
import { exceeds, scaleOf } from '../model/tolerance.js';
import type { Tally } from '../sim/tally.js';
import { checkOptionsOf } from './execute.js';
import { goalsOf } from './goals.js';
import type { CheckingOptions } from './options.js';
import type { Setup } from './setup.js';

/** What the policies on one scenario are all measured by, whatever each of them promises. */
export type Measure = 'arrived' | 'clearanceTime';

export function measureOf(network: Network): Measure {
  return network.horizon < Infinity || hasLosses(network) ? 'arrived' : 'clearanceTime';
}

export interface Gap {
  readonly optimum: number;
  /** How many fewer arrived, or how much later it cleared. */
  readonly gap: number;
  /** False when `optimum` is only a bound, so that the true gap may be smaller. */
  readonly exact: boolean;
}

/** The best that any plan does in one world. It is worked out once for all the runs that can share it. */
export class Yardstick {
  private readonly findings = new Map<string, Finding | Unchecked>();

  constructor(private readonly options: CheckingOptions) {}

  /** `network` is the one played on. A run that should clear and never does has no gap that can be told. */
  async gapOf(setup: Setup, network: Network, tally: Tally): Promise<Gap | Unchecked | undefined> {
    const byTime = measureOf(network) === 'clearanceTime';
    if (byTime && tally.clearance() === undefined) return undefined;
    const [goal] = goalsOf({ ...setup, decision: { promises: [] }, quickest: byTime }, network, tally);
    const key = [
      byTime || goal.network.horizon,
      tally.spilledBack && tally.violationCount === 0,
      !network.fleet,
    ].join();
    const options = checkOptionsOf(this.options);
    let finding = this.findings.get(key);
    if (!finding) {
      // A cut costs less than the LP, which counts over thousands of draws.
      const cut =
        options.method === 'auto' ? await examine(goal, tally, { ...options, method: 'cut' }) : undefined;
      const settles = cut && !('reason' in cut) && (cut.exact || cut.standing === 'reached');
      finding = settles ? cut : await examine(goal, tally, options);
      this.findings.set(key, finding);
    }
    if ('reason' in finding) return finding;
    const [best] = finding.values;
    const exact = finding.exact || finding.standing === 'reached';
    const { tick } = network.scenario;
    if (byTime) return { optimum: toTime(best, tick), gap: toTime(goal.network.horizon - best, tick), exact };
    const [arrived, noise] = [tally.total('arrived'), 10 * scaleOf(network).noise];
    const differs = exceeds(best, arrived, noise) || exceeds(arrived, best, noise);
    return { optimum: withoutNoise(best), gap: differs ? withoutNoise(best - arrived) : 0, exact };
  }
}
