import { groupBy, membersOf } from '../model/graph.js';
import type { Links } from './links.js';

/** A copy keeps one bit for each entry of its vertex, in a word that has to hold a flag as well. */
export const MOST_ENTRIES = 30;
/** Stands for the hub at one end of a side link. */
export const HUB = -1;
export const LEFT_OUT = -1;

const MOST_EACH_WAY = 14;

/** The vertices that are joined to hubs: units come from those of homes, and go to those of doors. */
export interface Terminals {
  readonly homes: readonly number[];
  readonly doors: readonly number[];
}

/** The links while they are being rearranged. Added vertices and links are numbered after the given ones. */
class Draft {
  readonly tail: number[];
  readonly head: number[];
  readonly toDoor: number[];
  /** Farthest from a door first. */
  readonly order: number[] = [];

  constructor(links: Links) {
    this.tail = Array.from(links.tail);
    this.head = Array.from(links.head);
    this.toDoor = Array.from(links.toDoor);
    const leaving = groupBy(links.tail, links.vertexCount);
    const arriving = groupBy(links.head, links.vertexCount);
    for (const vertex of links.nearestFirst.toReversed()) {
      const degree =
        leaving.start[vertex + 1] -
        leaving.start[vertex] +
        arriving.start[vertex + 1] -
        arriving.start[vertex];
      if (degree >= MOST_ENTRIES) {
        const gatherers = this.bundle(vertex, [...membersOf(arriving, vertex)], this.head, this.tail);
        const spreaders = this.bundle(vertex, [...membersOf(leaving, vertex)], this.tail, this.head);
        for (const each of [...gatherers, vertex, ...spreaders.reverse()]) this.order.push(each);
      } else if (degree > 0) this.order.push(vertex);
    }
  }

  /** Moves the `near` ends of a busy vertex's links onto a tree of new vertices, which it returns leaves first. */
  private bundle(vertex: number, links: number[], near: number[], far: number[]): number[] {
    const added: number[] = [];
    for (let done = 0; links.length - done > MOST_EACH_WAY;) {
      const fork = this.toDoor.push(this.toDoor[vertex]) - 1;
      const end = Math.min(links.length, done + MOST_ENTRIES - 1);
      for (; done < end; done++) near[links[done]] = fork;
      far.push(fork);
      links.push(near.push(vertex) - 1);
      added.push(fork);
    }
    return added;
  }
}

/**
 * What every layer of an expansion has in common: the links, laid out for speed.
 *
 * - Vertices without links are left out, and the rest are numbered from the farthest to the doors.
 * - A vertex with too many links passes some to extra vertices, over links without time or limit.
 * - Each terminal has a side link to or from a hub.
 * - The given links keep their numbers, and all others follow them.
 *
 * An entry is one end of a link. A vertex's entries are adjacent, and that of its side link is the first.
 */
export class Lattice {
  readonly vertexCount: number;
  readonly linkCount: number;
  /** By vertex of the given links: its number here, or LEFT_OUT. */
  readonly vertexOf: Int32Array;
  readonly toDoor: Float64Array;

  readonly tail: Int32Array;
  readonly head: Int32Array;
  /** By link: the first layer in which it is entered at a tick of at least 0. */
  readonly firstLayer: Float64Array;
  /** By link: the layers from its tail's copy to its head's. */
  readonly span: Int32Array;
  /** By link: its bit at either end. */
  readonly tailBit: Int32Array;
  readonly headBit: Int32Array;

  readonly firstEntry: Int32Array;
  readonly entryLink: Int32Array;
  /** By entry: the neighbour's copy less this copy, or 0 for a side link. */
  readonly entryStep: Int32Array;
  /** By entry: the link's bit at the neighbour. */
  readonly entryTwin: Int32Array;
  /** By entry: 1 at a link's head, and 0 at its tail. */
  readonly entryIsHead: Uint8Array;

  constructor(links: Links, { homes, doors }: Terminals) {
    const draft = new Draft(links);
    const { order } = draft;
    const vertexOf = new Int32Array(draft.toDoor.length).fill(LEFT_OUT);
    order.forEach((vertex, number) => (vertexOf[vertex] = number));
    const kept = (vertices: readonly number[]): number[] =>
      vertices.map((vertex) => vertexOf[vertex]).filter((vertex) => vertex !== LEFT_OUT);
    const [fed, drained] = [kept(homes), kept(doors)];
    const inner = draft.tail.length;
    this.vertexOf = vertexOf;
    this.vertexCount = order.length;
    this.linkCount = inner + fed.length + drained.length;
    this.toDoor = new Float64Array(order.map((vertex) => draft.toDoor[vertex]));
    this.tail = new Int32Array(this.linkCount).fill(HUB);
    this.head = new Int32Array(this.linkCount).fill(HUB);
    this.head.set(fed, inner);
    this.tail.set(drained, inner + fed.length);
    this.firstLayer = new Float64Array(this.linkCount).fill(Infinity);
    this.span = new Int32Array(this.linkCount);
    // Capped, so that a link too slow for any run points past the last layer and does not overflow.
    const longest = Math.floor(2 ** 29 / (this.linkCount + this.vertexCount));
    for (let link = 0; link < inner; link++) {
      this.tail[link] = vertexOf[draft.tail[link]];
      this.head[link] = vertexOf[draft.head[link]];
      this.firstLayer[link] = this.toDoor[this.head[link]] + (link < links.count ? links.transit[link] : 0);
      this.span[link] = Math.min(longest, this.firstLayer[link] - this.toDoor[this.tail[link]]);
    }

    this.tailBit = new Int32Array(this.linkCount);
    this.headBit = new Int32Array(this.linkCount);
    this.firstEntry = new Int32Array(this.vertexCount + 1);
    this.entryLink = new Int32Array(this.linkCount + inner);
    this.entryStep = new Int32Array(this.entryLink.length);
    this.entryTwin = new Int32Array(this.entryLink.length);
    this.entryIsHead = new Uint8Array(this.entryLink.length);
    this.assignBits(inner);
    this.fillEntries();
  }

  /** Ties go to the lowest bit: a hub, then a link in, then undoing a link out, and waiting last of all. */
  private assignBits(inner: number): void {
    const { tail, head, tailBit, headBit, firstEntry, linkCount } = this;
    const used = firstEntry.subarray(1);
    for (let link = inner; link < linkCount; link++) used[Math.max(tail[link], head[link])]++;
    for (let link = 0; link < inner; link++)
      if (tail[link] !== head[link]) headBit[link] = used[head[link]]++;
    for (let link = 0; link < inner; link++) tailBit[link] = used[tail[link]]++;
    for (let link = 0; link < inner; link++)
      if (tail[link] === head[link]) headBit[link] = used[head[link]]++;
    for (let vertex = 0; vertex < this.vertexCount; vertex++) firstEntry[vertex + 1] += firstEntry[vertex];
  }

  private fillEntries(): void {
    const { tail, head, tailBit, headBit, firstEntry, entryLink, entryStep, entryTwin } = this;
    for (let link = 0; link < this.linkCount; link++) {
      const isSide = tail[link] === HUB || head[link] === HUB;
      const step = isSide ? 0 : this.span[link] * this.vertexCount + head[link] - tail[link];
      if (tail[link] !== HUB) {
        const entry = firstEntry[tail[link]] + tailBit[link];
        entryLink[entry] = link;
        entryStep[entry] = step;
        entryTwin[entry] = headBit[link];
      }
      if (head[link] !== HUB) {
        const entry = firstEntry[head[link]] + headBit[link];
        entryLink[entry] = link;
        entryStep[entry] = 0 - step;
        entryTwin[entry] = tailBit[link];
        this.entryIsHead[entry] = 1;
      }
    }
  }
}
