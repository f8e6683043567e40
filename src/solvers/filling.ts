import { NEVER, type NestedCuts } from '../model/cut.js';
import { groupBy, membersOf, type Groups } from '../model/graph.js';
import { admits, supplyOf, type Home, type Network } from '../model/network.js';
import type { Schedule } from '../model/orders.js';
import { scaleOf } from '../model/tolerance.js';
import { Expansion } from './expansion.js';
import { doorVertex, isWaiting, linksOf, type Links } from './links.js';
import { PushRelabel, type Direction } from './push-relabel.js';

export interface FillingOptions {
  readonly commodity?: number;
  /** What other commodities have taken of each link copy, as `flows` gives it. */
  readonly reserved?: Float64Array;
  readonly direction?: Direction;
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
  private readonly dust: number;
  private readonly commodity: number;
  /** By home: the hub of its first release, and how many of its releases have come. */
  private readonly firstHub: number[] = [];
  private readonly released: Int32Array;
  private readonly arriving: Groups;
  private readonly supply: number;

  constructor(
    readonly network: Network,
    { commodity = 0, reserved, direction = 'demand' }: FillingOptions = {},
  ) {
    this.commodity = commodity;
    this.links = linksOf(network, { waiting: true });
    this.arriving = groupBy(this.links.head, this.links.vertexCount);
    this.homes = network.sources.filter((home) => home.commodity === commodity);
    this.supply = supplyOf(
      this.homes.filter(({ node }) => this.links.toDoor[node] < Infinity),
      network.horizon,
    );
    this.released = new Int32Array(this.homes.length);
    this.admitted = new Float64Array(network.doors.length);
    this.dust = scaleOf(network).dust;
    let hubs = network.doors.length;
    for (const { releases } of this.homes) {
      this.firstHub.push(hubs);
      hubs += releases.length;
    }
    this.graph = new Expansion(network, this.links, hubs, reserved);
    this.kernel = new PushRelabel(this.graph, direction, this.dust);
    if (direction === 'units') return;
    this.homes.forEach(({ releases }, home) => {
      releases.forEach(({ amount }, wave) => (this.kernel.excess[this.firstHub[home] + wave] = -amount));
    });
  }

  /** The last tick that the expansion has grown to. */
  get lastTick(): number {
    return this.graph.layers - 1;
  }

  /** What is still at home, of all that has a way to some door. */
  get supplyLeft(): number {
    const left = this.supply - this.admitted.reduce((sum, amount) => sum + amount, 0);
    return left >= 100 * this.dust + 1e-12 * this.supply ? left : 0;
  }

  room(door: number): number {
    const room = this.network.doors[door].capacity - this.admitted[door];
    return admits(this.network.doors[door], this.commodity) && room > this.dust ? room : 0;
  }

  growTo(lastTick: number): void {
    this.graph.reserve(lastTick + 1);
    while (this.lastTick < lastTick) {
      this.graph.addLayer();
      this.homes.forEach((_, home) => this.connectHome(home));
    }
    this.kernel.takeInLayers();
  }

  /** One stage: `doors` admit all they can in the last tick. Returns how many that is. */
  fillLastTick(doors: readonly number[]): number {
    const origins = doors.map((door) => this.graph.copy(this.lastTick, doorVertex(this.links, door)));
    return this.fill(doors, origins, this.lastTick);
  }

  /** One stage: `doors` admit all they can, in any tick so far. */
  fillAtAnyTick(doors: readonly number[]): number {
    for (const door of doors) this.connectDoor(door);
    return this.fill(doors, doors, 0);
  }

  /** For the direction `units`: one stage for each home, in order, towards what the doors have room for. */
  emptyHomesInOrder(): void {
    let most = 0;
    this.network.doors.forEach((_, door) => {
      this.connectDoor(door);
      this.kernel.excess[door] = -this.room(door);
      most += this.room(door);
    });
    this.homes.forEach(({ releases }, home) => {
      const due = releases.slice(0, this.released[home]);
      this.kernel.runStage(
        due.map((_, wave) => this.firstHub[home] + wave),
        due.map(({ amount }) => Math.min(amount, most)),
      );
    });
  }

  schedule(): Schedule {
    return this.graph.schedule(this.commodity, this.dust);
  }

  flows(): Float64Array {
    return this.graph.flows();
  }

  /** `outside` is the stage for copies that can reach no door in time. */
  cuts(outside: number = NEVER): NestedCuts {
    this.kernel.finish();
    const { diedIn } = this.kernel;
    const { hubs, layers } = this.graph;
    const { toDoor, vertexCount } = this.links;
    return (place, tick) => {
      const layer = tick + toDoor[place];
      return layer < layers ? diedIn[hubs + layer * vertexCount + place] : outside;
    };
  }

  private connectHome(home: number): void {
    const { node, releases } = this.homes[home];
    const tick = this.lastTick - this.links.toDoor[node];
    const hub = (): number => this.firstHub[home] + this.released[home] - 1;
    // Those of an earlier release may stay at home until a later one.
    if (releases[this.released[home]]?.tick === tick && ++this.released[home] > 1)
      this.graph.connect(hub() - 1, hub());
    if (this.released[home] > 0) this.graph.connect(hub(), this.graph.copy(this.lastTick, node));
  }

  private connectDoor(door: number): void {
    for (let layer = 0; layer <= this.lastTick; layer++) {
      this.graph.connect(this.graph.copy(layer, doorVertex(this.links, door)), door);
    }
  }

  private fill(doors: readonly number[], origins: readonly number[], firstTick: number): number {
    const { supplyLeft } = this;
    const offers = doors.map((door) =>
      Math.min(this.room(door), supplyLeft, this.mostIntake(door, firstTick)),
    );
    const placed = this.kernel.runStage(origins, offers);
    doors.forEach((door, at) => (this.admitted[door] += placed[at]));
    return placed.reduce((sum, amount) => sum + amount, 0);
  }

  /** No less than can reach `door` from `firstTick` on. Offering far more would cost time and precision. */
  private mostIntake(door: number, firstTick: number): number {
    const { links, network, lastTick } = this;
    const mostOnOneLink = scaleOf(network).widest * network.arcCount * (lastTick + 1);
    let most = supplyOf(this.homes.filter(({ node }) => node === network.doors[door].node));
    for (const entrance of membersOf(this.arriving, doorVertex(links, door))) {
      for (const link of membersOf(this.arriving, links.tail[entrance])) {
        if (!isWaiting(links, link))
          most += Math.min(links.limit[link] * (lastTick + 1 - firstTick), mostOnOneLink);
      }
    }
    return most;
  }
}
