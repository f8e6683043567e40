import { groupBy, membersOf, shortestPaths, startingAt } from '../model/graph.js';
import { peakCapacity, type Network } from '../model/network.js';
import { ANY_PLACE, doorTarget } from '../model/orders.js';
import { placesOf } from '../model/places.js';

export const NO_ARC = -1;
/** The target of a link that needs no order: waiting, or the second half of an arc. */
export const NO_ORDER = 0x7fffffff;

/**
 * The plain directed graph on which one commodity is an ordinary flow. Its vertices are the places, then
 * one for each door, then one for each arc that several places share. Links that lie on no way from a
 * source to a door are left out.
 */
export interface Links {
  readonly vertexCount: number;
  readonly placeCount: number;
  readonly count: number;
  readonly tail: Int32Array;
  readonly head: Int32Array;
  readonly transit: Int32Array;
  /** The arc whose capacity the link has, or NO_ARC if it has the fixed `limit`. */
  readonly arc: Int32Array;
  /** For an arc, its peak capacity. */
  readonly limit: Float64Array;
  /** The order that flow on the link stands for. */
  readonly target: Int32Array;
  readonly place: Int32Array;
  /** By vertex: the ticks to the nearest door, or Infinity. */
  readonly toDoor: Float64Array;
  /** The vertices that have a way to a door. Each comes after the next vertex on its quickest way. */
  readonly nearestFirst: readonly number[];
}

export interface LinkOptions {
  readonly waiting: boolean;
  /** Doors that will admit all who come, so that nobody need go past them. */
  readonly endAt?: readonly number[];
}

type LinkColumns = Record<'tail' | 'head' | 'transit' | 'arc' | 'limit' | 'target' | 'place', number[]>;

export function doorVertex({ placeCount }: Links, door: number): number {
  return placeCount + door;
}

export function isWaiting({ tail, head, arc }: Links, link: number): boolean {
  return tail[link] === head[link] && arc[link] === NO_ARC;
}

/** Whether flows on the links are all the flows there are. If not, they are still all lawful. */
export function linksAreExact(network: Network): boolean {
  const { tracked } = placesOf(network);
  return (
    !network.routes &&
    network.holdover.every((most, node) => !tracked[node] || most === 0 || most === Infinity)
  );
}

function allLinks(
  network: Network,
  { waiting, endAt = [] }: LinkOptions,
): { columns: LinkColumns; vertexCount: number } {
  const places = placesOf(network);
  const { turns } = places;
  const columns: LinkColumns = { tail: [], head: [], transit: [], arc: [], limit: [], target: [], place: [] };
  const isEnd = new Uint8Array(places.count);
  for (const door of endAt) for (const place of places.before(network.doors[door])) isEnd[place] = 1;
  const add = (
    tail: number,
    head: number,
    transit: number,
    arc: number,
    limit: number,
    target: number,
  ): void => {
    if (limit === 0 || (tail === head && transit === 0)) return;
    if (target >= 0 && tail < places.count && isEnd[tail]) return;
    columns.tail.push(tail);
    columns.head.push(head);
    columns.transit.push(transit);
    columns.arc.push(arc);
    columns.limit.push(limit);
    columns.target.push(target);
    columns.place.push(target !== NO_ORDER && places.tracked[places.node[tail]] ? tail : ANY_PLACE);
  };
  let vertexCount = places.count + network.doors.length;
  const turnsByArc = groupBy(turns.arc, network.arcCount);
  peakCapacity(network).forEach((peak, arc) => {
    const [first, ways] = [
      turnsByArc.items[turnsByArc.start[arc]],
      turnsByArc.start[arc + 1] - turnsByArc.start[arc],
    ];
    if (ways === 1) add(turns.tail[first], turns.head[first], network.transit[arc], arc, peak, arc);
    if (ways <= 1) return;
    const entrance = vertexCount++;
    for (const turn of membersOf(turnsByArc, arc)) add(turns.tail[turn], entrance, 0, NO_ARC, Infinity, arc);
    add(entrance, turns.head[first], network.transit[arc], arc, peak, NO_ORDER);
  });
  network.doors.forEach((door, index) => {
    for (const place of places.before(door))
      add(place, places.count + index, 0, NO_ARC, Infinity, doorTarget(index));
  });
  places.node.forEach((node, place) => {
    // Where nobody may pass through, waiting gains nothing over staying at home or going in at once.
    if (!waiting || !network.through[node]) return;
    add(place, place, 1, NO_ARC, network.holdover[node] / places.at(node).length, NO_ORDER);
  });
  return { columns, vertexCount };
}

export function linksOf(network: Network, options: LinkOptions): Links {
  const { columns, vertexCount } = allLinks(network, options);
  const { tail, head, transit } = columns;
  const placeCount = placesOf(network).count;
  const toDoor = startingAt(
    network.doors.map((_, door) => placeCount + door),
    vertexCount,
  );
  const fromSource = startingAt(
    network.sources.map(({ node }) => node),
    vertexCount,
  );
  const { order } = shortestPaths(
    groupBy(head, vertexCount),
    tail,
    toDoor,
    (before, link) => before + transit[link],
  );
  shortestPaths(groupBy(tail, vertexCount), head, fromSource, (before) => before);
  const useful = [...tail.keys()].filter(
    (link) => fromSource[tail[link]] === 0 && toDoor[head[link]] < Infinity,
  );
  const kept = (column: readonly number[]): number[] => useful.map((link) => column[link]);
  return {
    vertexCount,
    placeCount,
    count: useful.length,
    tail: new Int32Array(kept(tail)),
    head: new Int32Array(kept(head)),
    transit: new Int32Array(kept(transit)),
    arc: new Int32Array(kept(columns.arc)),
    limit: new Float64Array(kept(columns.limit)),
    target: new Int32Array(kept(columns.target)),
    place: new Int32Array(kept(columns.place)),
    toDoor,
    nearestFirst: order,
  };
}
