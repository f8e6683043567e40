import { requireExpandedTicks } from '../model/limits.js';
import type { Network } from '../model/network.js';
import { grown } from '../model/orders.js';
import { scaleOf } from '../model/tolerance.js';
import { Lattice, type Terminals } from './lattice.js';
import { NO_ARC, type Links } from './links.js';

/** What is pushed: demand, from the doors against the arcs, or units, from the homes along them. */
export type Direction = 'demand' | 'units';

export const UNATTACHED = 0x7fffffff;
export const NO_HUB = -1;

export interface ExpansionOptions {
  readonly terminals: Terminals;
  readonly hubs: number;
  readonly direction: Direction;
  /** What others have taken of each link copy, as `flows` gives it. */
  readonly reserved?: Float64Array;
}

/**
 * The residual time-expanded network, by index arithmetic alone, grown one layer at a time.
 *
 * Layer k holds the copy of vertex v for tick k − toDoor[v]: the last from which a door can be reached by
 * tick k. So k layers hold exactly the copies that matter to a horizon of k − 1. A copy of a link belongs
 * to the layer of its head. Hubs stand outside the layers. A terminal's copy is attached to one hub at most,
 * and the hubs of one terminal form a chain, along which units can stay at home for a later release.
 *
 * A node is a hub or a copy. Its exits are the ways by which more than dust can be pushed from it, and
 * searches look at nothing else: amounts are touched only along a path that has been found.
 */
export class Expansion {
  readonly lattice: Lattice;
  readonly hubs: number;
  readonly dust: number;
  /** 1 if a push from a link's head raises its flow, and 0 if one from its tail does. */
  readonly raisingEnd: number;
  layers = 0;

  /** Two words for each node, so that they share a cache line: its label, and a bit for each entry that is an exit. */
  state: Int32Array;
  /** By hub, the nodes that its exits lead to. */
  readonly hubExits: number[][];
  /** By hub: the first copy that is attached to it, or UNATTACHED, and the last. */
  readonly firstAttached: Int32Array;
  readonly lastAttached: Int32Array;
  /** By vertex: its first hub, and the one that its new copies are attached to. */
  readonly firstHub: Int32Array;
  readonly lastHub: Int32Array;

  /** By slot: first, for each hub, the flow from the hub before it; then that on each link copy. */
  flow: Float64Array;
  /** By link, in the last layer. */
  readonly capacity: Float64Array;
  /** By slot. Empty unless events or other commodities make a link's copies differ. */
  varying = new Float64Array(0);

  private room = 0;
  private readonly reserved: Float64Array;
  private readonly changes: { layer: number; link: number; capacity: number }[];
  private nextChange = 0;

  constructor(
    private readonly network: Network,
    readonly links: Links,
    { terminals, hubs, direction, reserved = new Float64Array(0) }: ExpansionOptions,
  ) {
    this.lattice = new Lattice(links, terminals);
    const { vertexCount, linkCount, firstLayer } = this.lattice;
    this.hubs = hubs;
    this.dust = scaleOf(network).dust;
    this.raisingEnd = direction === 'demand' ? 1 : 0;
    this.reserved = reserved;
    this.state = new Int32Array(2 * hubs);
    this.flow = new Float64Array(hubs);
    this.hubExits = Array.from({ length: hubs }, () => []);
    this.firstAttached = new Int32Array(hubs).fill(UNATTACHED);
    this.lastAttached = new Int32Array(hubs);
    this.firstHub = new Int32Array(vertexCount).fill(NO_HUB);
    this.lastHub = this.firstHub.slice();
    this.capacity = new Float64Array(linkCount).fill(Infinity);
    const linkOf = new Int32Array(network.arcCount).fill(-1);
    for (let link = 0; link < links.count; link++) {
      const arc = links.arc[link];
      this.capacity[link] = arc === NO_ARC ? links.limit[link] : network.capacity[arc];
      if (arc !== NO_ARC) linkOf[arc] = link;
    }
    this.changes = network.events
      .filter(({ arc }) => linkOf[arc] >= 0)
      .map(({ tick, arc, capacity }) => ({
        layer: tick + firstLayer[linkOf[arc]],
        link: linkOf[arc],
        capacity,
      }))
      .sort((a, b) => a.layer - b.layer);
  }

  /** The number of nodes so far. */
  get size(): number {
    return this.copy(this.layers, 0);
  }

  copy(layer: number, vertex: number): number {
    return this.hubs + layer * this.lattice.vertexCount + vertex;
  }

  slot(layer: number, link: number): number {
    return this.hubs + layer * this.lattice.linkCount + link;
  }

  /** The hub that an attached copy of `vertex` belongs to. */
  hubOf(copy: number, vertex: number): number {
    let low = this.firstHub[vertex];
    let high = this.lastHub[vertex];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.firstAttached[middle] <= copy) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** Makes room for `layers` layers at once, or refuses if that is past the limit. */
  reserve(layers: number): void {
    const { arcCount, nodeCount, scenario, horizon } = this.network;
    requireExpandedTicks(layers - 1, arcCount + nodeCount, scenario.tick);
    if (layers <= this.room) return;
    // Pages that are never written cost nothing, whereas each move to a larger array touches all.
    const ample = Math.max(2 * layers, Math.floor(2 ** 23 / (this.lattice.linkCount + 64)));
    this.room = Math.max(layers, Math.min(horizon + 1, ample));
    this.state = grown(this.state, 2 * this.copy(this.room, 0));
    this.flow = grown(this.flow, this.slot(this.room, 0));
    if (this.changes.length > 0 || this.reserved.length > 0)
      this.varying = grown(this.varying, this.flow.length);
  }

  addLayer(): void {
    const layer = this.layers;
    this.reserve(layer + 1);
    this.layers++;
    const isVarying = this.varying.length > 0;
    if (isVarying) this.setCapacities(layer);
    const { state, dust } = this;
    const { firstLayer, tail, head, span, tailBit, headBit, vertexCount, linkCount } = this.lattice;
    const capacity = isVarying ? this.varying.subarray(this.slot(layer, 0)) : this.capacity;
    const base = this.copy(layer, 0);
    for (let link = 0; link < linkCount; link++) {
      if (layer < firstLayer[link] || capacity[link] <= dust) continue;
      if (this.raisingEnd) state[2 * (base + head[link]) + 1] |= 1 << headBit[link];
      else state[2 * (base - span[link] * vertexCount + tail[link]) + 1] |= 1 << tailBit[link];
    }
  }

  /** Attaches a terminal's copy to `hub`. Do so in order of layers, and take the terminal's hubs in order. */
  attach(layer: number, vertex: number, hub: number): void {
    const copy = this.copy(layer, vertex);
    if (this.lastHub[vertex] !== hub) this.beginHub(copy, vertex, hub);
    this.lastAttached[hub] = copy;
    if (this.raisesToHub(vertex)) this.state[2 * copy + 1] |= 1;
    else this.hubExits[hub].push(copy);
  }

  /** Whether a push from a terminal's copy to its hub raises the flow between them. */
  raisesToHub(vertex: number): boolean {
    return this.lattice.entryIsHead[this.lattice.firstEntry[vertex]] === this.raisingEnd;
  }

  /** The flow on each copy of the given links. */
  flows(): Float64Array {
    const { count } = this.links;
    const flows = new Float64Array(this.layers * count);
    for (let layer = 0; layer < this.layers; layer++)
      flows.set(this.flow.subarray(this.slot(layer, 0), this.slot(layer, count)), layer * count);
    return flows;
  }

  private beginHub(copy: number, vertex: number, hub: number): void {
    if (this.firstHub[vertex] === NO_HUB) this.firstHub[vertex] = hub;
    else if (this.raisingEnd) this.hubExits[hub].push(hub - 1);
    else this.hubExits[hub - 1].push(hub);
    this.lastHub[vertex] = hub;
    this.firstAttached[hub] = copy;
  }

  private setCapacities(layer: number): void {
    const { changes, capacity, varying, reserved } = this;
    for (; this.nextChange < changes.length && changes[this.nextChange].layer <= layer; this.nextChange++) {
      capacity[changes[this.nextChange].link] = changes[this.nextChange].capacity;
    }
    const { count } = this.links;
    const base = this.slot(layer, 0);
    varying.set(capacity, base);
    if (layer * count >= reserved.length) return;
    for (let link = 0; link < count; link++) varying[base + link] -= reserved[layer * count + link];
  }
}
