import { NEVER, type NestedCuts } from '../model/cut.js';
import { admits, supplyOf, type Home, type Network } from '../model/network.js';
import type { Schedule } from '../model/orders.js';
import { Expansion, type Direction } from './expansion.js';
import { ordersOf } from './flow-orders.js';
import { DEAD } from './labels.js';
import { LEFT_OUT } from './lattice.js';
import { doorVertex, linksOf, type Links } from './links.js';
import { PushRelabel } from './push-relabel.js';

export interface FillingOptions {
  readonly commodity?: number;
  /** What other commodities have taken of each link copy, as `flows` gives it. */
  readonly reserved?: Float64Array;
  readonly direction?: Direction;
  /** Sinks without a limit that will be filled in every tick, before any other door. Not with `reserved`. */
  readonly endAt?: readonly number[];
}

/**
 * One commodity's flow over time, built in stages of which none takes anything from those before. Each
 * door is a hub, and so is each release of each home.
 */
export class Filling {
  /** By door. */
  readonly admitted: Float64Array;
  readonly links: Links;
  readonly homes: readonly Home[];
  private readonly graph: Expansion;
  private readonly kernel: PushRelabel;
  private readonly direction: Direction;
  private readonly commodity: number;
  /** By home: its vertex in the lattice, the hub of its first release, and how many releases have come. */
  private readonly homeVertex: Int32Array;
  private readonly firstHub: Int32Array;
  private readonly released: Int32Array;
  /** By home: the layer of its next release. */
  private readonly nextRelease: Float64Array;
  /** By door: its vertex in the lattice, and how many of its copies are attached to its hub. */
  private readonly doorVertex: Int32Array;
  private readonly attached: Int32Array;
  /** By layer: the stage that came first after it was added. */
  private readonly bornIn: number[] = [];
  private readonly supply: number;

  constructor(
    readonly network: Network,
    { commodity = 0, reserved, direction = 'demand', endAt }: FillingOptions = {},
  ) {
    const links = linksOf(network, { waiting: true, endAt });
    const homes = network.sources.filter((home) => home.commodity === commodity);
    this.commodity = commodity;
    this.direction = direction;
    this.links = links;
    this.homes = homes;
    this.supply = supplyOf(
      homes.filter(({ node }) => links.toDoor[node] < Infinity),
      network.horizon,
    );
    this.admitted = new Float64Array(network.doors.length);
    this.attached = new Int32Array(network.doors.length);
    this.released = new Int32Array(homes.length);
    this.nextRelease = Float64Array.from(homes, (_, home) => this.releaseLayer(home));
    let hubs = network.doors.length;
    this.firstHub = Int32Array.from(homes, ({ releases }) => (hubs += releases.length) - releases.length);
    const terminals = {
      homes: homes.map(({ node }) => node),
      doors: network.doors.map((_, door) => doorVertex(links, door)),
    };
    this.graph = new Expansion(network, links, { terminals, hubs, direction, reserved });
    const { vertexOf } = this.graph.lattice;
    this.homeVertex = Int32Array.from(terminals.homes, (vertex) => vertexOf[vertex]);
    this.doorVertex = Int32Array.from(terminals.doors, (vertex) => vertexOf[vertex]);
    this.kernel = new PushRelabel(this.graph);
    if (direction === 'units') return;
    const { deficit } = this.kernel.labels;
    homes.forEach(({ releases }, home) => {
      releases.forEach(({ amount }, wave) => (deficit[this.firstHub[home] + wave] = amount));
    });
  }

  /** The last tick that the expansion has grown to. */
  get lastTick(): number {
    return this.graph.layers - 1;
  }

  /** What is still at home, of all that has a way to some door. */
  get supplyLeft(): number {
    const left = this.supply - this.admitted.reduce((sum, amount) => sum + amount, 0);
    return left >= 100 * this.graph.dust + 1e-12 * this.supply ? left : 0;
  }

  room(door: number): number {
    const room = this.network.doors[door].capacity - this.admitted[door];
    return admits(this.network.doors[door], this.commodity) && room > this.graph.dust ? room : 0;
  }

  growTo(lastTick: number): void {
    const { labels } = this.kernel;
    this.graph.reserve(lastTick + 1);
    while (this.lastTick < lastTick) {
      this.graph.addLayer();
      this.bornIn.push(labels.dying - DEAD);
      this.attachHomes();
      if (this.direction === 'demand') labels.labelLastLayer();
    }
  }

  /** One stage: `doors` admit all they can in the last tick. Returns how many that is. */
  fillLastTick(doors: readonly number[]): number {
    const reached = doors.filter((door) => this.doorVertex[door] !== LEFT_OUT);
    return this.fill(
      reached,
      reached.map((door) => this.graph.copy(this.lastTick, this.doorVertex[door])),
    );
  }

  /** One stage: `doors` admit all they can, in any tick so far. */
  fillAtAnyTick(doors: readonly number[]): number {
    for (const door of doors) {
      if (this.attached[door] > this.lastTick) continue;
      if (this.attached[door] > 0)
        throw new Error('a door that is open at any tick cannot be given more ticks');
      this.attachDoor(door);
      this.kernel.labels.labelAnew(door);
    }
    return this.fill(doors, doors);
  }

  /** For the direction `units`: one stage for each home, in order, towards what the doors have room for. */
  emptyHomesInOrder(): void {
    const { labels } = this.kernel;
    this.network.doors.forEach((_, door) => {
      this.attachDoor(door);
      labels.deficit[door] = this.room(door);
    });
    labels.makeExact();
    this.homes.forEach(({ releases }, home) => {
      const due = releases.slice(0, this.released[home]);
      this.kernel.runStage(
        due.map((_, wave) => this.firstHub[home] + wave),
        Float64Array.from(due, ({ amount }) => amount),
      );
    });
  }

  schedule(): Schedule {
    return ordersOf(this.graph, this.commodity);
  }

  flows(): Float64Array {
    return this.graph.flows();
  }

  /** `outside` is the stage for copies that can reach no door in time. */
  cuts(outside: number = NEVER): NestedCuts {
    const { hubs, layers, state, lattice } = this.graph;
    const { vertexOf, vertexCount } = lattice;
    const { toDoor } = this.links;
    // A place without links gets nobody, and belongs on the doors' side.
    const unreached = Int32Array.from(this.bornIn, (stage) => (this.direction === 'demand' ? stage : NEVER));
    return (place, tick) => {
      const layer = tick + toDoor[place];
      if (!(layer < layers)) return outside;
      if (vertexOf[place] === LEFT_OUT) return unreached[layer];
      const label = state[2 * (hubs + layer * vertexCount + vertexOf[place])];
      return label >= DEAD ? label - DEAD : NEVER;
    };
  }

  private releaseLayer(home: number): number {
    const { node, releases } = this.homes[home];
    return (releases.at(this.released[home])?.tick ?? Infinity) + this.links.toDoor[node];
  }

  private attachHomes(): void {
    const { graph, released, nextRelease, homeVertex, firstHub, lastTick } = this;
    for (let home = 0; home < released.length; home++) {
      if (nextRelease[home] === lastTick) {
        released[home]++;
        nextRelease[home] = this.releaseLayer(home);
      }
      if (released[home] > 0) graph.attach(lastTick, homeVertex[home], firstHub[home] + released[home] - 1);
    }
  }

  private attachDoor(door: number): void {
    if (this.doorVertex[door] === LEFT_OUT) return;
    while (this.attached[door] <= this.lastTick)
      this.graph.attach(this.attached[door]++, this.doorVertex[door], door);
  }

  private fill(doors: readonly number[], origins: readonly number[]): number {
    const offers = new Float64Array(doors.length);
    doors.forEach((door, at) => (offers[at] = this.room(door)));
    const placed = this.kernel.runStage(origins, offers);
    doors.forEach((door, at) => (this.admitted[door] += placed[at]));
    return placed.reduce((sum, amount) => sum + amount, 0);
  }
}
