import { InputError } from './errors.js';
import { formatAmount } from './text.js';

export const LIMITS = {
  arcs: 2_000_000,
  ticks: 1_000_000,
  commodities: 100,
  /** Amounts and rates. Floats count whole units exactly up to nine times this. */
  amount: 1e15,
  /** (arcs + nodes) × ticks, for policies that plan on the time-expanded network. */
  expanded: 200_000_000,
} as const;

export function requireAtMost(count: number, limit: number, what: string, place?: string): void {
  if (count <= limit) return;
  throw new InputError(`${formatAmount(count)} ${what} are past the limit of ${formatAmount(limit)}`, place);
}

/** Refuses a run of more than `most` ticks, and suggests a tick that would fit. */
export function requireTicks(ticks: number, most: number, tick: number, limit: string): void {
  if (ticks <= most) return;
  const coarser = Number((((tick * ticks) / Math.max(1, most)) * 1.5).toPrecision(1));
  throw new InputError(
    `the run needs ${formatAmount(ticks)} ticks or more, past the limit of ${limit}. ` +
      `Use a coarser tick, such as --tick ${coarser}, or a shorter horizon`,
    'horizon',
  );
}

export function requireRunTicks(ticks: number, tick: number): void {
  requireTicks(ticks, LIMITS.ticks, tick, `${formatAmount(LIMITS.ticks)} ticks`);
}

/** The most ticks over which a network of `size` arcs and nodes may be expanded. */
export function mostExpandedTicks(size: number): number {
  return Math.min(LIMITS.ticks, Math.floor(LIMITS.expanded / Math.max(1, size)));
}

export function requireExpandedTicks(ticks: number, size: number, tick: number): void {
  requireRunTicks(ticks, tick);
  const limit = `${formatAmount(LIMITS.expanded)} for (arcs + nodes) × ticks`;
  requireTicks(ticks, mostExpandedTicks(size), tick, limit);
}
