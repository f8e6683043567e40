import { groupBy } from '../model/graph.js';
import { requireExpandedTicks } from '../model/limits.js';
import type { Network, TickEvent } from '../model/network.js';
import { grown, Schedule } from '../model/orders.js';
import { CycleCanceller } from './cycles.js';
import { NO_ORDER, type Links } from './links.js';

export const END_OF_LIST = -1;

/**
 * The time-expanded network, by index arithmetic alone, grown one layer at a time.
 *
 * Layer k holds the copy of vertex v for tick k − toDoor[v]: the last from which a door can be reached by
 * tick k. So k layers hold exactly the copies that matter to a horizon of k − 1. A copy of a link belongs
 * to the layer of its head. Hubs stand outside the layers, and are joined to them by explicit side arcs.
 *
 * Every link copy and side arc is a pair of residuals: room at the even index, flow at the odd one.
 */
export class Expansion {
  layers = 0;
  residual = new Float64Array(0);

  /** By vertex, its entries: one for each link at it. */
  readonly firstEntry: Int32Array;
  /** By entry: the neighbour's copy, less this copy. */
  readonly entryStep: Int32Array;
  /** By entry: the residual that demand uses in going to the neighbour, less the layer's first residual. */
  readonly entryResidual: Int32Array;

  /** By copy or hub, a linked list of side entries. An entry's index is that of its residual. */
  firstSide: Int32Array;
  nextSide = new Int32Array(64);
  sideNeighbour = new Int32Array(64);
  sideResidual = new Float64Array(64);
  private sideEntries = 0;

  /** By link: the first layer in which it is entered at a tick of at least 0. */
  private readonly firstLayer: Float64Array;
  private readonly capacity: Float64Array;
  private readonly changes: { layer: number; link: number; capacity: number }[];
  private nextChange = 0;

  /** `reserved` is what others have taken of each link copy. */
  constructor(
    private readonly network: Network,
    readonly links: Links,
    readonly hubs: number,
    private readonly reserved: Float64Array = new Float64Array(0),
  ) {
    const { count, tail, head, transit, toDoor, vertexCount } = links;
    this.firstLayer = Float64Array.from(transit, (ticks, link) => ticks + toDoor[head[link]]);
    const ends = groupBy([...head, ...tail], vertexCount);
    this.firstEntry = ends.start;
    this.entryStep = new Int32Array(2 * count);
    this.entryResidual = new Int32Array(2 * count);
    ends.items.forEach((end, entry) => {
      const link = end % count;
      // Capped, so that a link too slow for any run points past the last layer and does not overflow.
      const span = Math.min(
        this.firstLayer[link] - toDoor[tail[link]],
        Math.floor(2 ** 29 / (count + vertexCount)),
      );
      const step = span * vertexCount + head[link] - tail[link];
      this.entryStep[entry] = end < count ? -step : step;
      this.entryResidual[entry] = end < count ? 2 * link : 2 * (span * count + link) + 1;
    });
    this.firstSide = new Int32Array(hubs).fill(END_OF_LIST);
    this.capacity = links.limit.map((limit, link) => network.capacity[links.arc[link]] ?? limit);
    const linkOf = new Map(network.events.length > 0 ? [...links.arc].map((arc, link) => [arc, link]) : []);
    const change = ({ tick, arc, capacity }: TickEvent): Expansion['changes'] => {
      const link = linkOf.get(arc);
      return link === undefined ? [] : [{ layer: tick + this.firstLayer[link], link, capacity }];
    };
    this.changes = network.events.flatMap(change).sort((a, b) => a.layer - b.layer);
  }

  /** The number of hubs and copies so far. */
  get size(): number {
    return this.copy(this.layers, 0);
  }

  copy(layer: number, vertex: number): number {
    return this.hubs + layer * this.links.vertexCount + vertex;
  }

  /** Makes room for `layers` layers at once, or refuses if that is past the limit. */
  reserve(layers: number): void {
    const { arcCount, nodeCount, scenario } = this.network;
    requireExpandedTicks(layers - 1, arcCount + nodeCount, scenario.tick);
    if (this.residual.length < 2 * layers * this.links.count)
      this.residual = grown(this.residual, 2 * layers * this.links.count);
    if (this.firstSide.length < this.copy(layers, 0))
      this.firstSide = grown(this.firstSide, this.copy(layers, 0));
  }

  addLayer(): void {
    const layer = this.layers;
    this.reserve(layer + 1);
    this.layers++;
    const { changes, capacity, firstLayer, residual, reserved } = this;
    for (; this.nextChange < changes.length && changes[this.nextChange].layer <= layer; this.nextChange++) {
      capacity[changes[this.nextChange].link] = changes[this.nextChange].capacity;
    }
    for (let link = 0, copy = layer * capacity.length; link < capacity.length; link++, copy++) {
      if (layer < firstLayer[link]) continue;
      residual[2 * copy] =
        copy < reserved.length ? Math.max(0, capacity[link] - reserved[copy]) : capacity[link];
    }
    this.firstSide.fill(END_OF_LIST, this.copy(layer, 0), this.size);
  }

  /** Adds a side arc without a limit. */
  connect(tail: number, head: number): void {
    if (this.sideEntries === this.nextSide.length) {
      this.nextSide = grown(this.nextSide);
      this.sideNeighbour = grown(this.sideNeighbour);
      this.sideResidual = grown(this.sideResidual);
    }
    this.sideResidual[this.sideEntries] = Infinity;
    this.addSideEntry(head, tail);
    this.addSideEntry(tail, head);
  }

  /** The flow on each link copy. */
  flows(): Float64Array {
    return new Float64Array(this.layers * this.links.count).map((_, copy) => this.residual[2 * copy + 1]);
  }

  /** The flow as orders, without what only runs in circles within a tick. */
  schedule(commodity: number, dust: number): Schedule {
    const { count, tail, head, transit, target, place, toDoor, vertexCount } = this.links;
    const instant = [...transit.keys()].filter((link) => transit[link] === 0 && target[link] >= 0);
    // All links of a cycle that takes no time are equally far from a door, and so share their layers.
    const level = instant.filter((link) => toDoor[tail[link]] === toDoor[head[link]]);
    const canceller = new CycleCanceller(
      groupBy(
        level.map((link) => tail[link]),
        vertexCount,
      ),
      level.map((link) => head[link]),
    );
    const levelFlow = new Float64Array(level.length);
    const flow = new Float64Array(count);
    const schedule = new Schedule();
    for (let layer = 0; layer < this.layers; layer++) {
      for (let link = 0; link < count; link++) flow[link] = this.residual[2 * (layer * count + link) + 1];
      if (level.length > 1) {
        level.forEach((link, at) => (levelFlow[at] = flow[link]));
        canceller.cancel(levelFlow);
        level.forEach((link, at) => (flow[link] = levelFlow[at]));
      }
      for (let link = 0; link < count; link++) {
        if (flow[link] <= dust || target[link] === NO_ORDER) continue;
        const tick = layer - this.firstLayer[link];
        schedule.repeat(tick, tick, target[link], commodity, place[link], flow[link]);
      }
    }
    return schedule;
  }

  private addSideEntry(owner: number, neighbour: number): void {
    const entry = this.sideEntries++;
    this.sideNeighbour[entry] = neighbour;
    this.nextSide[entry] = this.firstSide[owner];
    this.firstSide[owner] = entry;
  }
}
