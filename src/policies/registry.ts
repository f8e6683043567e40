import { InputError } from '../model/errors.js';
import { didYouMean, quote } from '../model/text.js';
import type { PolicyDefinition } from './definition.js';
import { eaf } from './eaf.js';
import { replan } from './replan.js';
import { shortestPath } from './shortest-path.js';
import { trf } from './trf.js';

export const DEFAULT_POLICY = eaf.name;

export const POLICIES: readonly PolicyDefinition[] = [shortestPath, trf, eaf, replan];

export function policyNamed(name: string): PolicyDefinition {
  const policy = POLICIES.find((each) => each.name === name);
  if (policy) return policy;
  const hint = didYouMean(
    name,
    POLICIES.map((each) => each.name),
  );
  throw new InputError(
    `there is no policy ${quote(name)}.${hint} "evacflow policies" lists them; a file of your own is written as ./mine.js`,
    '--policy',
  );
}
