import { NEVER } from '../model/cut.js';
import { grown } from '../model/orders.js';
import { NO_HUB, UNATTACHED, type Expansion } from './expansion.js';
import { HUB, MOST_ENTRIES } from './lattice.js';

/** Labels from here up mean that a node is dead, and count the stage in which it died. */
export const DEAD = 0x20000000;
export const NO_EXIT = -1;

const SETTLED = 1 << MOST_ENTRIES;
const END = -1;

/**
 * For each node of an expansion, a lower bound on the number of steps to a deficit.
 *
 * Invariants:
 * - label[x] ≤ label[y] + 1 wherever x has an exit to y, and a deficit has label 0. Labels never fall.
 * - A dead node has exits only to nodes that died no later, and none is in deficit. So no push enters or
 *   leaves the dead, and they stay dead.
 */
export class Labels {
  /** By hub: how much it can still take. */
  readonly deficit: Float64Array;
  /** The label of those that die in this stage. */
  dying = DEAD;
  /** Where the exit that `lowestExit` has just chosen leads. */
  beyond = 0;
  /** Nodes relabelled since all labels were last exact. */
  work = 0;
  private liveAtLastCount = 0;

  /** By hub: the exit that it last chose. */
  private readonly cursor: Int32Array;
  /** The tails of links whose heads come earlier in the same layer. */
  private readonly againstOrder: number[] = [];
  private queue = new Int32Array(1024);
  /** The search's buckets: linked lists of pairs in `pool`, each a node and the next pair. */
  private bucket = new Int32Array(256).fill(END);
  private pool = new Int32Array(1024);
  private pooled = 0;
  private lastBucket = 0;

  constructor(private readonly graph: Expansion) {
    this.deficit = new Float64Array(graph.hubs);
    this.cursor = new Int32Array(graph.hubs);
    const { tail, head, span, linkCount } = graph.lattice;
    for (let link = 0; link < linkCount; link++) {
      if (span[link] === 0 && head[link] !== HUB && head[link] < tail[link])
        this.againstOrder.push(tail[link]);
    }
  }

  of(node: number): number {
    return this.graph.state[2 * node];
  }

  /** The stage in which `node` died, or NEVER. */
  diedIn(node: number): number {
    const label = this.of(node);
    return label >= DEAD ? label - DEAD : NEVER;
  }

  /** Whether relabelling node by node has cost enough to pay for relabelling all. */
  get areStale(): boolean {
    return this.work > 2 * (this.liveAtLastCount + this.graph.size / 16);
  }

  /** Relabels `node`, and returns an exit that then leads one step down: a bit, or a place in a hub's list. */
  lowestExit(node: number): number {
    const { graph } = this;
    if (node < graph.hubs) return this.lowestHubExit(node);
    const { state, lattice } = graph;
    const { entryStep } = lattice;
    const vertex = (node - graph.hubs) % lattice.vertexCount;
    const first = lattice.firstEntry[vertex];
    const label = state[2 * node];
    let lowest = DEAD;
    let best = NO_EXIT;
    for (let exits = state[2 * node + 1]; exits !== 0; exits &= exits - 1) {
      const bit = 31 - Math.clz32(exits & -exits);
      const step = entryStep[first + bit];
      const next = step === 0 ? graph.hubOf(node, vertex) : node + step;
      const below = state[2 * next];
      if (below >= lowest) continue;
      this.beyond = next;
      if (below < label) return bit;
      lowest = below;
      best = bit;
    }
    state[2 * node] = best === NO_EXIT ? this.dying : lowest + 1;
    return best;
  }

  /** Labels the last layer. For demand only: then no older node has an exit into it. */
  labelLastLayer(): void {
    const { graph, againstOrder } = this;
    const { state, size } = graph;
    const base = graph.copy(graph.layers - 1, 0);
    for (let node = base; node < size; node++) state[2 * node] = this.dying;
    for (let node = base; node < size; node++) if (state[2 * node + 1] !== 0) this.labelAnew(node);
    let count = 0;
    for (const vertex of againstOrder)
      if (state[2 * (base + vertex)] < DEAD) count = this.enqueue(count, base + vertex);
    this.spread(count);
  }

  /** The global relabel: a breadth-first search back from the deficits. */
  makeExact(): void {
    const { state, size, hubs, dust, firstAttached } = this.graph;
    for (let node = 0; node < size; node++) {
      if (state[2 * node] < DEAD && (node >= hubs || firstAttached[node] !== UNATTACHED))
        state[2 * node] = this.dying;
    }
    let count = 0;
    for (let hub = 0; hub < hubs; hub++) {
      if (this.deficit[hub] <= dust) continue;
      state[2 * hub] = 0;
      count = this.enqueue(count, hub);
    }
    this.liveAtLastCount = this.spread(count);

    this.work = 0;
  }

  /**
   * The local relabel: an A* search from `origins`, as far as the nearest deficit. It lifts all that it has
   * settled by just enough to leave a way down. If it finds no deficit, they are closed off and die.
   * Returns how many it settled.
   */
  liftAround(origins: readonly number[], lowest: number): number {
    const { graph, deficit } = this;
    const { state, hubs, dust } = graph;
    this.pooled = this.lastBucket = 0;
    for (const origin of origins) this.reach(origin, state[2 * origin] - lowest);
    let settled = 0;
    let detour = 0;
    while (detour <= this.lastBucket) {
      const pair = this.bucket[detour];
      if (pair === END) {
        detour++;
        continue;
      }
      const node = this.pool[pair];
      this.bucket[detour] = this.pool[pair + 1];
      if (state[2 * node + 1] >= SETTLED) continue;
      if (node < hubs && deficit[node] > dust) break;
      settled = this.enqueue(this.enqueue(settled, node), detour);
      this.reachBeyond(node, detour);
    }
    const { queue } = this;
    const isClosed = detour > this.lastBucket;
    for (let at = 0; at < settled; at += 2) {
      const node = queue[at];
      state[2 * node] = isClosed ? this.dying : state[2 * node] + detour - queue[at + 1];
      state[2 * node + 1] ^= SETTLED;
    }
    this.bucket.fill(END, detour, this.lastBucket + 1);

    if (isClosed) return 0;
    this.work += settled >> 1;
    return settled >> 1;
  }

  labelAnew(node: number): void {
    this.graph.state[2 * node] = 0;
    this.lowestExit(node);
  }

  private lowestHubExit(hub: number): number {
    const { state, hubExits } = this.graph;
    const exits = hubExits[hub];
    const label = state[2 * hub];
    let lowest = DEAD;
    let best = NO_EXIT;
    for (let seen = 0, at = this.cursor[hub]; seen < exits.length && lowest >= label; seen++, at++) {
      if (at >= exits.length) at = 0;
      if (state[2 * exits[at]] >= lowest) continue;
      lowest = state[2 * exits[at]];
      best = at;
    }
    state[2 * hub] = best === NO_EXIT ? this.dying : lowest + 1;
    if (best === NO_EXIT) return best;
    this.cursor[hub] = best;
    this.beyond = exits[best];
    return best;
  }

  /** Settles `node`, and files those that its exits lead to by how far they are off a way straight down. */
  private reachBeyond(node: number, detour: number): void {
    const { graph } = this;
    const { state, lattice } = graph;
    const offset = detour + 1 - state[2 * node];
    let exits = state[2 * node + 1];
    state[2 * node + 1] = exits | SETTLED;
    if (node < graph.hubs) {
      for (const next of graph.hubExits[node]) this.reach(next, offset + state[2 * next]);
      return;
    }
    const vertex = (node - graph.hubs) % lattice.vertexCount;
    const first = lattice.firstEntry[vertex];
    for (; exits !== 0; exits &= exits - 1) {
      const step = lattice.entryStep[first + 31 - Math.clz32(exits & -exits)];
      const next = step === 0 ? graph.hubOf(node, vertex) : node + step;
      this.reach(next, offset + state[2 * next]);
    }
  }

  private reach(node: number, detour: number): void {
    const { state } = this.graph;
    if (state[2 * node] >= DEAD || state[2 * node + 1] >= SETTLED) return;
    if (detour >= this.bucket.length || this.pooled === this.pool.length) this.growSearch(detour);
    const pair = this.pooled;
    this.pooled += 2;
    this.pool[pair] = node;
    this.pool[pair + 1] = this.bucket[detour];
    this.bucket[detour] = pair;
    if (detour > this.lastBucket) this.lastBucket = detour;
  }

  private growSearch(detour: number): void {
    const { length } = this.bucket;
    if (detour >= length) this.bucket = grown(this.bucket, detour + 1).fill(END, length);
    if (this.pooled === this.pool.length) this.pool = grown(this.pool);
  }

  private enqueue(count: number, node: number): number {
    if (count === this.queue.length) this.queue = grown(this.queue);
    this.queue[count] = node;
    return count + 1;
  }

  /** Passes labels back from the first `count` nodes in the queue, for as long as that lowers any. */
  private spread(count: number): number {
    const { graph } = this;
    const { state, hubs, size, lattice } = graph;
    const { firstEntry, entryStep, entryTwin, vertexCount } = lattice;
    for (let at = 0; at < count; at++) {
      const node = this.queue[at];
      if (node < hubs) {
        count = this.spreadFromHub(node, count);
        continue;
      }
      const above = state[2 * node] + 1;
      const vertex = (node - hubs) % vertexCount;
      for (let entry = firstEntry[vertex], end = firstEntry[vertex + 1]; entry < end; entry++) {
        const before = node + entryStep[entry];
        if (before === node) count = this.spreadToHub(node, vertex, count);
        else if (
          before >= hubs &&
          before < size &&
          state[2 * before] > above &&
          (state[2 * before + 1] >> entryTwin[entry]) & 1
        ) {
          state[2 * before] = above;
          count = this.enqueue(count, before);
        }
      }
    }
    return count;
  }

  private lower(node: number, label: number, count: number): number {
    const { state } = this.graph;
    if (state[2 * node] <= label) return count;
    state[2 * node] = label;
    return this.enqueue(count, node);
  }

  private spreadToHub(copy: number, vertex: number, count: number): number {
    const { graph } = this;
    const { lattice } = graph;
    const hub = graph.hubOf(copy, vertex);
    if (hub === NO_HUB || copy < graph.firstAttached[hub] || copy > graph.lastAttached[hub]) return count;
    if (this.of(hub) <= this.of(copy) + 1) return count;
    const layer = ((copy - graph.hubs) / lattice.vertexCount) | 0;
    const flow = graph.flow[graph.slot(layer, lattice.entryLink[lattice.firstEntry[vertex]])];
    return graph.raisesToHub(vertex) && flow <= graph.dust
      ? count
      : this.lower(hub, this.of(copy) + 1, count);
  }

  private spreadFromHub(hub: number, count: number): number {
    const { graph } = this;
    const { state, firstAttached, hubExits } = graph;
    const { vertexCount } = graph.lattice;
    if (firstAttached[hub] === UNATTACHED) return count;
    const above = state[2 * hub] + 1;
    const vertex = (firstAttached[hub] - graph.hubs) % vertexCount;
    const isLast = hub === graph.lastHub[vertex];
    for (let copy = firstAttached[hub], end = graph.lastAttached[hub]; copy <= end; copy += vertexCount)
      if (state[2 * copy + 1] & 1) count = this.lower(copy, above, count);
    if (!isLast && hubExits[hub + 1].includes(hub)) count = this.lower(hub + 1, above, count);
    if (hub > graph.firstHub[vertex] && hubExits[hub - 1].includes(hub))
      count = this.lower(hub - 1, above, count);
    return count;
  }
}
