import { NEVER } from '../model/cut.js';
import { grown } from '../model/orders.js';
import { END_OF_LIST, type Expansion } from './expansion.js';

const DEAD = 0x3fffffff;
const UNSEEN = DEAD - 1;

/** What is pushed: demand, from the doors against the arcs, or units, from the homes along them. */
export type Direction = 'demand' | 'units';

/**
 * Parametric push-relabel (Gallo, Grigoriadis and Tarjan) on an expansion. Each stage puts excess on some
 * origins and moves as much as it can to the vertices in deficit, without taking from earlier stages.
 *
 * Invariants:
 * - label[x] ≤ label[y] + 1 wherever x can push to y, and a deficit has label 0.
 * - A dead vertex can push only to dead vertices, and none is in deficit. So it stays dead, and the
 *   vertices that are dead after a stage are one side of a minimum cut for that stage.
 * - Between stages no vertex has excess: what got stuck has gone back to its origins.
 */
export class PushRelabel {
  excess = new Float64Array(0);
  /** The stage in which each vertex died, or NEVER. */
  diedIn = new Int32Array(0);
  stage = 0;
  private label = new Int32Array(0);
  private queue = new Int32Array(0);
  private live: number[] = [];
  private known = 0;
  private dying: number[] = [];
  private active: number[] = [];
  /** Flips a residual's index to the one that this direction uses. */
  private readonly flip: number;

  constructor(
    private readonly graph: Expansion,
    direction: Direction,
    private readonly dust: number,
  ) {
    this.flip = direction === 'demand' ? 0 : 1;
    this.takeInLayers();
  }

  /** Call after the expansion has grown. */
  takeInLayers(): void {
    const { size } = this.graph;
    if (this.label.length < size) {
      this.label = grown(this.label, size);
      this.excess = grown(this.excess, size);
      this.diedIn = grown(this.diedIn, size);
      this.queue = new Int32Array(this.label.length);
    }
    this.diedIn.fill(NEVER, this.known, size);
    for (; this.known < size; this.known++) this.live.push(this.known);
  }

  isDead(vertex: number): boolean {
    return this.diedIn[vertex] !== NEVER;
  }

  /** Runs one stage, and returns how much of each origin's offer got through. */
  runStage(origins: readonly number[], offers: readonly number[]): number[] {
    const { excess } = this;
    // Marked for the stage before: an origin that placed its whole offer then was not seen to die.
    this.relabelLive(Math.max(0, this.stage - 1));
    this.dying = [];
    const offered = origins.map((origin, at) => (this.isDead(origin) ? 0 : offers[at]));
    origins.forEach((origin, at) => (excess[origin] += offered[at]));
    this.active = origins.filter((origin) => excess[origin] > this.dust);
    while (this.discharge(this.live.length)) this.relabelLive(this.stage);
    const placed = this.returnStuck(origins, offered);
    this.stage++;
    return placed;
  }

  /** Call after the last stage, before reading `diedIn`. */
  finish(): void {
    this.relabelLive(Math.max(0, this.stage - 1));
  }

  /** Stuck excess came by vertices that died in this stage, so it can go back by them alone. */
  private returnStuck(origins: readonly number[], offered: readonly number[]): number[] {
    const { excess, dying, label } = this;
    const died = origins.map((origin, at) => offered[at] > 0 && this.isDead(origin));
    origins.forEach((origin, at) => (excess[origin] -= died[at] ? offered[at] : 0));
    this.active = dying.filter((vertex) => excess[vertex] > this.dust);
    if (this.active.length > 0) {
      do this.relabel(dying);
      while (this.discharge(dying.length));
      for (const vertex of dying) label[vertex] = DEAD;
    }
    return origins.map((origin, at) => {
      const placed = died[at] ? Math.max(0, -excess[origin]) : offered[at];
      if (died[at]) excess[origin] = 0;
      return placed;
    });
  }

  private relabelLive(stage: number): void {
    const { live, label, diedIn, dying } = this;
    this.relabel(live);
    let kept = 0;
    for (const vertex of live) {
      if (label[vertex] !== DEAD) {
        live[kept++] = vertex;
      } else {
        diedIn[vertex] = stage;
        dying.push(vertex);
      }
    }
    live.length = kept;
  }

  /** Gives each vertex of `region` its distance to a deficit within the region, or DEAD. */
  private relabel(region: readonly number[]): void {
    const { label, excess, queue, dust, flip, graph } = this;
    const {
      hubs,
      firstEntry,
      entryStep,
      entryResidual,
      residual,
      firstSide,
      nextSide,
      sideNeighbour,
      sideResidual,
    } = graph;
    const { vertexCount, count } = graph.links;
    const end = 2 * count * graph.layers;
    let size = 0;
    for (const vertex of region) {
      label[vertex] = excess[vertex] < -dust ? 0 : UNSEEN;
      if (label[vertex] === 0) queue[size++] = vertex;
    }
    for (let at = 0; at < size; at++) {
      const x = queue[at];
      const next = label[x] + 1;
      for (let side = firstSide[x]; side !== END_OF_LIST; side = nextSide[side]) {
        const y = sideNeighbour[side];
        if (label[y] !== UNSEEN || sideResidual[side ^ flip ^ 1] <= dust) continue;
        label[y] = next;
        queue[size++] = y;
      }
      if (x < hubs) continue;
      const layer = ((x - hubs) / vertexCount) | 0;
      const vertex = x - hubs - layer * vertexCount;
      for (let entry = firstEntry[vertex]; entry < firstEntry[vertex + 1]; entry++) {
        const index = 2 * count * layer + entryResidual[entry];
        const y = x + entryStep[entry];
        if (index >= end || y < hubs || label[y] !== UNSEEN || residual[index ^ flip ^ 1] <= dust) continue;
        label[y] = next;
        queue[size++] = y;
      }
    }
    for (const vertex of region) if (label[vertex] === UNSEEN) label[vertex] = DEAD;
  }

  /**
   * Works off the active vertices, first in, first out. Returns true when it is time for exact labels:
   * after `budget` visits, or when a vertex has nowhere left to push.
   */
  private discharge(budget: number): boolean {
    let stranded = false;
    for (let visits = 0; this.active.length > 0;) {
      if (visits > budget / 4) return true;
      const round = this.active;
      this.active = [];
      for (const vertex of round) {
        if (this.label[vertex] === DEAD || this.excess[vertex] <= this.dust) continue;
        this.visit(vertex);
        stranded ||= this.label[vertex] === DEAD;
      }
      visits += round.length;
    }
    return stranded;
  }

  /** Pushes from `x` wherever that is downhill, and lifts `x` if excess is left. */
  private visit(x: number): void {
    const { label, excess, dust, flip, graph, active } = this;
    const {
      hubs,
      firstEntry,
      entryStep,
      entryResidual,
      residual,
      firstSide,
      nextSide,
      sideNeighbour,
      sideResidual,
    } = graph;
    let left = excess[x];
    let lowest = DEAD;
    const push = (residuals: Float64Array, index: number, y: number): void => {
      if (label[y] >= label[x]) return void (lowest = Math.min(lowest, label[y]));
      const amount = Math.min(left, residuals[index]);
      residuals[index] -= amount;
      residuals[index ^ 1] += amount;
      left -= amount;
      if (excess[y] <= dust && excess[y] + amount > dust) active.push(y);
      excess[y] += amount;
    };
    for (let side = firstSide[x]; side !== END_OF_LIST && left > 0; side = nextSide[side]) {
      if (sideResidual[side ^ flip] > dust) push(sideResidual, side ^ flip, sideNeighbour[side]);
    }
    if (x >= hubs) {
      const { vertexCount, count } = graph.links;
      const layer = ((x - hubs) / vertexCount) | 0;
      const vertex = x - hubs - layer * vertexCount;
      for (let entry = firstEntry[vertex]; entry < firstEntry[vertex + 1] && left > 0; entry++) {
        const index = (2 * count * layer + entryResidual[entry]) ^ flip;
        if (index < 2 * count * graph.layers && residual[index] > dust)
          push(residual, index, x + entryStep[entry]);
      }
    }
    excess[x] = left;
    if (left <= dust) return;
    label[x] = Math.min(DEAD, lowest + 1);
    if (lowest !== DEAD) active.push(x);
  }
}
