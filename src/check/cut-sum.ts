import type { NestedCuts, Staging } from '../model/cut.js';
import { groupBy } from '../model/graph.js';
import { capacityClock, type Network } from '../model/network.js';
import { placesOf } from '../model/places.js';
import { ticksTo } from './distances.js';
import type { Bottleneck } from './goal.js';

/** For each stage, the sum of capacities that each count in a range of stages. */
class StageSums {
  private readonly finite: Float64Array;
  private readonly unlimited: Int32Array;

  constructor(readonly stages: number) {
    this.finite = new Float64Array(stages + 1);
    this.unlimited = new Int32Array(stages + 1);
  }

  /** From stage `first` up to, but without, stage `end`. */
  add(first: number, end: number, capacity: number): void {
    const stop = Math.min(end, this.stages);
    if (first >= stop) return;
    const [sums, amount] = capacity === Infinity ? [this.unlimited, 1] : [this.finite, capacity];
    sums[first] += amount;
    sums[stop] -= amount;
  }

  totals(): number[] {
    let [finite, unlimited] = [0, 0];
    return Array.from({ length: this.stages }, (_, stage) => {
      finite += this.finite[stage];
      unlimited += this.unlimited[stage];
      return unlimited > 0 ? Infinity : finite;
    });
  }
}

/** Adds up nested cuts of the time-expanded network of one commodity, from the network's own numbers. */
class CutSum {
  private readonly sums: StageSums;
  /** Whether copies cross to the sources' side, as they do when sources are added stage by stage. */
  private readonly mirrored: boolean;

  constructor(
    private readonly network: Network,
    private readonly staging: Staging,
    private readonly cuts: NestedCuts,
  ) {
    const { horizon, doors, sources } = network;
    const stages = {
      sinks: 1,
      doors: 1,
      ticks: horizon + 1,
      'door order': doors.length,
      'source order': sources.length,
    };
    this.sums = new StageSums(stages[staging]);
    this.mirrored = staging === 'source order';
  }

  total(): number[] {
    this.eachCutArc((_, first, end, capacity) => this.sums.add(first, end, capacity));
    this.addWaiting();
    const toDoor = ticksTo(this.network, this.network.doors);
    const [supply, room] = [new StageSums(this.sums.stages), new StageSums(this.sums.stages)];
    this.addHomes(toDoor, supply);
    this.addDoors(room);
    // All the supply is a cut too, and so is all the room.
    const [supplies, rooms] = [supply.totals(), room.totals()];
    return this.sums.totals().map((sum, stage) => Math.min(sum, supplies[stage], rooms[stage]));
  }

  /** Visits each copy of an arc that some stage cuts, with the range of those stages. */
  eachCutArc(visit: (arc: number, first: number, end: number, capacity: number) => void): void {
    const { network, mirrored } = this;
    const { turns } = placesOf(network);
    const { start, items } = groupBy(turns.arc, network.arcCount);
    const capacityAt = capacityClock(network);
    for (let tick = 0; tick <= network.horizon; tick++) {
      const capacity = capacityAt(tick);
      for (let arc = 0; arc < network.arcCount; arc++) {
        const due = tick + network.transit[arc];
        if (due > network.horizon || capacity[arc] === 0) continue;
        let [first, end] = [this.sums.stages, 0];
        for (let at = start[arc]; at < start[arc + 1]; at++) {
          const tail = this.stageOf(turns.tail[items[at]], tick);
          const head = this.stageOf(turns.head[items[at]], due);
          if (mirrored ? tail >= head : head >= tail) continue;
          first = Math.min(first, tail, head);
          end = Math.max(end, tail, head);
        }
        if (first < end) visit(arc, first, end, capacity[arc]);
      }
    }
  }

  /** Whatever the certificate says becomes a stage in range, so that even nonsense is a valid cut. */
  private stageOf(place: number, tick: number): number {
    const stage = this.cuts(place, tick);
    return stage < this.sums.stages ? Math.max(0, stage | 0) : this.sums.stages;
  }

  /** Where nobody may pass through, a best plan has nobody wait: they can stay home, or go in at once. */
  private addWaiting(): void {
    const { holdover, through, horizon } = this.network;
    placesOf(this.network).node.forEach((node, place) => {
      if (!through[node] || holdover[node] === 0) return;
      for (let tick = 1, before = this.stageOf(place, 0); tick <= horizon; tick++) {
        const now = this.stageOf(place, tick);
        if (this.mirrored) this.sums.add(before, now, holdover[node]);
        else this.sums.add(now, before, holdover[node]);
        before = now;
      }
    });
  }

  /** A release is cut while any copy of its node, from its tick on, is on the doors' side. */
  private addHomes(toDoor: Float64Array, supply: StageSums): void {
    const { horizon, sources } = this.network;
    sources.forEach(({ node, releases }, source) => {
      let [least, most, tick] = [Infinity, 0, horizon];
      for (const release of releases.toReversed()) {
        for (; tick >= release.tick; tick--) {
          least = Math.min(least, this.stageOf(node, tick));
          most = Math.max(most, this.stageOf(node, tick));
        }
        const soonest = release.tick + toDoor[node];
        if (soonest > horizon) continue;
        if (this.mirrored) this.sums.add(source, most, release.amount);
        else this.sums.add(least, Infinity, release.amount);
        supply.add(this.mirrored ? source : this.staging === 'ticks' ? soonest : 0, Infinity, release.amount);
      }
    });
  }

  /** A door is cut while any copy from which it admits is on the sources' side. */
  private addDoors(room: StageSums): void {
    const { network, staging } = this;
    network.doors.forEach((door, index) => {
      if (door.kind === 'shelter' && (staging === 'sinks' || staging === 'ticks')) return;
      const opens = staging === 'door order' ? index : 0;
      room.add(opens, Infinity, door.capacity);
      const before = placesOf(network).before(door);
      let [least, counted] = [Infinity, opens];
      for (let tick = 0; tick <= network.horizon; tick++) {
        for (const place of before) {
          const stage = this.stageOf(place, tick);
          least = Math.min(least, stage);
          if (this.mirrored) continue;
          this.sums.add(Math.max(counted, staging === 'ticks' ? tick : 0), stage, door.capacity);
          counted = Math.max(counted, stage);
        }
      }
      if (this.mirrored) this.sums.add(least, Infinity, door.capacity);
    });
  }
}

/** For each stage, an amount that no plan can exceed. */
export function cutCapacities(network: Network, staging: Staging, cuts: NestedCuts): number[] {
  return new CutSum(network, staging, cuts).total();
}

/** The arcs in one stage's cut, largest share first. */
export function arcsInCut(network: Network, staging: Staging, cuts: NestedCuts, stage: number): Bottleneck[] {
  const byArc = new Map<number, number>();
  new CutSum(network, staging, cuts).eachCutArc((arc, first, end, capacity) => {
    if (first <= stage && stage < end) byArc.set(arc, (byArc.get(arc) ?? 0) + capacity);
  });
  return [...byArc].map(([arc, capacity]) => ({ arc, capacity })).sort((a, b) => b.capacity - a.capacity);
}
