// A report's outcome and verdict in plain words, for the terminal and the page.
import { countOf, formatAmount } from '../model/text.js';
import type { ShuttleReport } from './report-shuttle.js';
import type { Report } from './report.js';

type Comparison = Report['check']['also'][number];

const PROVED: Readonly<Record<Comparison['objective'], string>> = {
  arrivals: 'no plan brings more to the sinks',
  'arrival curve': 'no plan brings more to the sinks, by any tick',
  'half the arrival curve': 'at least half the optimum has arrived by every tick',
  'arrivals, then sheltered': 'no plan brings more to the sinks, or as many and more to shelters',
  'terminal order': 'each terminal gets the most it can, given those before it',
  'commodity order': 'each commodity gets the most it can, given those before it',
  'first commodity': 'no plan brings in more of the first commodity',
  clearance: 'no plan clears sooner',
};

export function timeOf({ timeUnit }: Report, time: number): string {
  return `${formatAmount(time)} ${timeUnit}`;
}

/** A way by its nodes. One with more than `most` loses its middle. */
export function routeText(nodes: readonly string[], most: number): string {
  return (nodes.length > most ? [...nodes.slice(0, most - 3), '…', ...nodes.slice(-2)] : nodes).join(' → ');
}

/** The most vehicles under way, against the fleet's size if it has one. */
export function fleetText({ vehicles, size }: ShuttleReport): string {
  return `${formatAmount(vehicles)}${size === null ? '' : ` of ${formatAmount(size)}`}`;
}

export function outcomeLine(report: Report): string {
  const { arrived, sheltered, lost, remaining, clearanceTime, meanArrivalTime, conflicts } = report;
  const others = Object.entries({ sheltered, lost, remaining }).filter(([, amount]) => amount > 0);
  const counts = [['arrived', arrived] as const, ...others].map(
    ([what, amount]) => `${formatAmount(amount)} ${what}`,
  );
  return [
    clearanceTime === null
      ? `By ${timeOf(report, report.horizon)}: ${counts.join(', ')}.`
      : `Cleared in ${timeOf(report, clearanceTime)}: ${counts.join(', ')}.`,
    ...(meanArrivalTime === null
      ? []
      : [`Mean arrival ${timeOf(report, Number(meanArrivalTime.toPrecision(4)))}.`]),
    ...(conflicts > 0 ? [`${countOf(conflicts, 'conflict')} at crossings.`] : []),
  ].join(' ');
}

export function verdictLines({ check, blockedTurns }: Report): string[] {
  const proof = ({ method }: Comparison): string => `proved by ${method === 'lp' ? 'the LP' : 'a cut'}`;
  const scope = ({ promised }: Comparison): string =>
    promised && blockedTurns.length > 0 ? 'with these turns blocked, ' : '';
  const gap =
    check.gap && check.optimum
      ? `; a gap of ${formatAmount(Number(((100 * check.gap) / check.optimum).toPrecision(2)))}%`
      : '';
  const headline = {
    optimal: `Optimal: ${scope(check)}${PROVED[check.objective]} (${proof(check)}).`,
    feasible: `Feasible, but ${check.exact ? 'short of the' : 'not proved'} best (${check.reason}${gap}).`,
    failed: `FAILED: ${check.reason}.`,
    unchecked: `Unchecked: ${check.reason}.`,
  }[check.verdict];
  const promise = (each: Comparison): string =>
    each.factor === undefined
      ? PROVED[each.objective]
      : `it lasts at most ${each.factor} times as many ticks as the quickest plan`;
  const kept = check.also.filter(
    ({ promised, reached }) => promised && reached && check.verdict === 'feasible',
  );
  return [
    headline,
    ...kept.map((each) => `Promise kept on the network as planned: ${scope(each)}${promise(each)}.`),
  ];
}
