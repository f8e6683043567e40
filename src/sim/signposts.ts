import { shortestPaths, startingAt } from '../model/graph.js';
import { admits, type Door } from '../model/network.js';
import type { Draft } from './draft.js';
import type { State } from './policy.js';

/** For one commodity, by place: the doors to enter there, or else the arcs that lead nearer to one. */
interface Directions {
  readonly doors: Map<number, number[]>;
  readonly arcs: (number[] | undefined)[];
}

/** Points every place that has no directions yet to the nearest open door of this kind. */
function pointTo(kind: Door['kind'], commodity: number, state: State, directions: Directions): void {
  const { roads, places, capacity, room, noise } = state;
  const { turns } = places;
  const directed = (place: number): boolean =>
    directions.doors.has(place) || directions.arcs[place] !== undefined;
  const ends = new Map<number, number[]>();
  roads.doors.forEach((door, index) => {
    if (door.kind !== kind || !admits(door, commodity) || room[index] <= noise) return;
    for (const place of places.before(door)) if (!directed(place)) ends.set(place, [index]);
  });
  if (ends.size === 0) return;
  const distance = startingAt(ends.keys(), places.count);
  const beyond = (before: number, turn: number): number =>
    capacity[turns.arc[turn]] > 0 && !directed(turns.tail[turn])
      ? before + roads.length[turns.arc[turn]]
      : Infinity;
  const { order } = shortestPaths(turns.arriving, turns.tail, distance, beyond);
  // Only turns to a place settled earlier count, which keeps ties among arcs of transit 0 from going round.
  const settled = new Uint8Array(places.count);
  for (const place of order) {
    const arcs: number[] = [];
    for (let at = turns.leaving.start[place]; !ends.has(place) && at < turns.leaving.start[place + 1]; at++) {
      const turn = turns.leaving.items[at];
      const head = turns.head[turn];
      if (settled[head] && beyond(distance[head], turn) === distance[place]) arcs.push(turns.arc[turn]);
    }
    directions.arcs[place] = arcs;
    settled[place] = 1;
  }
  for (const [place, doors] of ends) directions.doors.set(place, doors);
}

/**
 * The way to the nearest open sink, or to the nearest open shelter where no sink can be reached. It is
 * worked out again when a capacity changes or a door fills.
 */
export class Signposts {
  private byCommodity: (Directions | undefined)[] = [];
  private version = -1;
  private readonly bounded: number[];

  constructor(private readonly state: State) {
    this.bounded = state.roads.doors.flatMap(({ capacity }, door) => (capacity < Infinity ? [door] : []));
  }

  /** Call once in each tick, before `forward`. */
  refresh(): void {
    const { room, noise, capacityVersion } = this.state;
    let version = capacityVersion;
    for (const door of this.bounded) if (room[door] <= noise) version++;
    if (version !== this.version) this.byCommodity = [];
    this.version = version;
  }

  /** Sends up to `wanted` from `slot` on their way, and returns how many went. */
  forward(draft: Draft, slot: number, wanted: number): number {
    const { count } = this.state.places;
    const { doors, arcs } = this.directionsOf(Math.floor(slot / count));
    let sent = 0;
    for (const door of doors.get(slot % count) ?? []) sent += draft.admit(slot, door, wanted - sent);
    for (const arc of arcs[slot % count] ?? []) sent += draft.send(slot, arc, wanted - sent);
    return sent;
  }

  private directionsOf(commodity: number): Directions {
    const known = this.byCommodity[commodity];
    if (known) return known;
    const directions: Directions = { doors: new Map(), arcs: new Array<undefined>(this.state.places.count) };
    pointTo('sink', commodity, this.state, directions);
    pointTo('shelter', commodity, this.state, directions);
    return (this.byCommodity[commodity] = directions);
  }
}
