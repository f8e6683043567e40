import { grown } from '../model/orders.js';
import type { Expansion } from './expansion.js';

/** A path of exits from an origin, along which pushes are made all at once. */
export class Trail {
  /** The number of steps. Step i goes from node[i] to node[i + 1]. */
  length = 0;
  node = new Int32Array(64);
  /** By step: a bit of the node, or a place in a hub's list. */
  private exit = new Int32Array(64);

  /** How many steps have the columns below filled in. Most steps are taken back before they need them. */
  private measured = 0;
  private slot = new Int32Array(64);
  /** 1 if a push raises the slot's flow, and −1 if it lowers it. */
  private sign = new Int32Array(64);
  private room = new Float64Array(64);
  /** The bit by which the step's end leads back, if that is a copy. */
  private twin = new Int32Array(64);

  constructor(private readonly graph: Expansion) {}

  start(origin: number): void {
    this.node[0] = origin;
    this.length = this.measured = 0;
  }

  advance(exit: number, next: number): void {
    if (this.length + 1 === this.node.length) this.grow();
    this.exit[this.length++] = exit;
    this.node[this.length] = next;
  }

  retreat(): void {
    if (--this.length < this.measured) this.measured = this.length;
  }

  /** Pushes as much as fits, up to `most`, and returns that. The trail then ends before its first full step. */
  push(most: number): number {
    const { length, room, slot, sign } = this;
    const { flow, dust } = this.graph;
    const fresh = this.measured;
    for (let step = fresh; step < length; step++) this.measure(step);
    let amount = most;
    for (let step = 0; step < length; step++) if (room[step] < amount) amount = room[step];
    for (let step = length - 1; step >= 0; step--) {
      // Older steps have carried a push before, so their way back is open.
      if (step >= fresh) this.openWayBack(step);
      flow[slot[step]] += sign[step] * amount;
      room[step] -= amount;
      if (room[step] > dust) continue;
      this.close(step);
      this.length = step;
    }
    this.measured = this.length;
    return amount;
  }

  private measure(step: number): void {
    const { graph } = this;
    const { hubs, lattice, flow, varying } = graph;
    const from = this.node[step];
    const to = this.node[step + 1];
    let slot = Math.max(from, to);
    let raises = Number(to < from) === graph.raisingEnd;
    let capacity = Infinity;
    if (slot >= hubs) {
      const isFromHub = from < hubs;
      const copy = (isFromHub ? to : from) - hubs;
      const layer = (copy / lattice.vertexCount) | 0;
      const entry =
        lattice.firstEntry[copy - layer * lattice.vertexCount] + (isFromHub ? 0 : this.exit[step]);
      const link = lattice.entryLink[entry];
      const isHead = lattice.entryIsHead[entry];
      slot = graph.slot(layer + (1 - isHead) * lattice.span[link], link);
      raises = (isHead === graph.raisingEnd) !== isFromHub;
      capacity = varying.length > 0 ? varying[slot] : graph.capacity[link];
      this.twin[step] = lattice.entryTwin[entry];
    }
    this.slot[step] = slot;
    this.sign[step] = raises ? 1 : -1;
    this.room[step] = raises ? capacity - flow[slot] : flow[slot];
  }

  private openWayBack(step: number): void {
    const { state, hubs, hubExits, flow, dust } = this.graph;
    const to = this.node[step + 1];
    if (to >= hubs) state[2 * to + 1] |= 1 << this.twin[step];
    else if (this.sign[step] > 0 && flow[this.slot[step]] <= dust) hubExits[to].push(this.node[step]);
  }

  private close(step: number): void {
    const { state, hubs, hubExits } = this.graph;
    const from = this.node[step];
    if (from >= hubs) {
      state[2 * from + 1] &= ~(1 << this.exit[step]);
    } else {
      const exits = hubExits[from];
      exits[this.exit[step]] = exits[exits.length - 1];
      exits.pop();
    }
  }

  private grow(): void {
    this.node = grown(this.node);
    this.exit = grown(this.exit);
    this.slot = grown(this.slot);
    this.sign = grown(this.sign);
    this.room = grown(this.room);
    this.twin = grown(this.twin);
  }
}
