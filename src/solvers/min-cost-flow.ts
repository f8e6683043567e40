import { groupBy, shortestPaths, startingAt, type Groups } from '../model/graph.js';

/** A static network. Costs are whole numbers of at least 0. */
export interface CostNetwork {
  readonly vertexCount: number;
  readonly source: number;
  readonly sink: number;
  readonly tail: readonly number[];
  readonly head: readonly number[];
  readonly capacity: readonly number[];
  readonly cost: readonly number[];
}

export interface CostFlow {
  readonly flow: Float64Array;
  /** The dual: 0 at the source, `reward` at the sink, and rising by at most an edge's cost where it has room. */
  readonly potential: Float64Array;
}

/** Edge e is the residual 2e, and its reverse is 2e + 1. */
export class PrimalDual {
  readonly residual: Float64Array;
  readonly potential: Float64Array;
  private readonly to: Int32Array;
  private readonly cost: Float64Array;
  private readonly leaving: Groups;
  private readonly level: Int32Array;
  private readonly cursor: Int32Array;

  constructor(
    private readonly network: CostNetwork,
    private readonly dust: number,
  ) {
    const { tail, head, capacity, cost, vertexCount } = network;
    const paired = (even: (edge: number) => number, odd: (edge: number) => number): Float64Array =>
      new Float64Array(2 * tail.length).map((_, at) => (at & 1 ? odd(at >> 1) : even(at >> 1)));
    this.residual = paired(
      (edge) => capacity[edge],
      () => 0,
    );
    this.cost = paired(
      (edge) => cost[edge],
      (edge) => -cost[edge],
    );
    this.to = new Int32Array(
      paired(
        (edge) => head[edge],
        (edge) => tail[edge],
      ),
    );
    this.leaving = groupBy(
      this.to.map((_, at) => this.to[at ^ 1]),
      vertexCount,
    );
    this.potential = new Float64Array(vertexCount);
    this.level = new Int32Array(vertexCount);
    this.cursor = new Int32Array(vertexCount);
  }

  /** Raises the potentials until a path to the sink is tight. Returns false if none is below `reward`. */
  tighten(reward: number): boolean {
    const { potential, residual, dust } = this;
    const { source, sink, vertexCount } = this.network;
    const distance = startingAt([source], vertexCount);
    const gap = reward - potential[sink];
    shortestPaths(this.leaving, this.to, distance, (before, edge) =>
      residual[edge] > dust && before < distance[sink] ? before + this.reducedCost(edge) : Infinity,
    );
    const rise = Math.min(distance[sink], gap);
    if (rise === Infinity) return false;
    for (let vertex = 0; vertex < vertexCount; vertex++)
      potential[vertex] += Math.min(distance[vertex], rise);
    return distance[sink] < gap;
  }

  /** A maximum flow on the tight edges, by Dinic's algorithm. */
  saturate(): void {
    while (this.layer()) {
      this.cursor.set(this.leaving.start.subarray(0, this.cursor.length));
      while (this.augment());
    }
  }

  private reducedCost(edge: number): number {
    return this.cost[edge] + this.potential[this.to[edge ^ 1]] - this.potential[this.to[edge]];
  }

  private isTight(edge: number): boolean {
    return this.residual[edge] > this.dust && this.reducedCost(edge) === 0;
  }

  /** Counts tight edges back from the sink, and says whether the source is among those reached. */
  private layer(): boolean {
    const { level, to } = this;
    const { start, items } = this.leaving;
    const queue = [this.network.sink];
    level.fill(-1)[queue[0]] = 0;
    for (const vertex of queue) {
      for (let at = start[vertex]; at < start[vertex + 1]; at++) {
        const before = to[items[at]];
        if (level[before] >= 0 || !this.isTight(items[at] ^ 1)) continue;
        level[before] = level[vertex] + 1;
        queue.push(before);
      }
    }
    return level[this.network.source] >= 0;
  }

  private augment(): boolean {
    const { level, cursor, to, residual } = this;
    const { start, items } = this.leaving;
    const path: number[] = [];
    for (let vertex = this.network.source; vertex !== this.network.sink;) {
      if (cursor[vertex] === start[vertex + 1]) {
        const back = path.pop();
        if (back === undefined) return false;
        vertex = to[back ^ 1];
        cursor[vertex]++;
        continue;
      }
      const edge = items[cursor[vertex]];
      if (level[to[edge]] === level[vertex] - 1 && this.isTight(edge)) {
        path.push(edge);
        vertex = to[edge];
      } else cursor[vertex]++;
    }
    const amount = path.reduce((least, edge) => Math.min(least, residual[edge]), Infinity);
    for (const edge of path) {
      residual[edge] -= amount;
      residual[edge ^ 1] += amount;
    }
    return true;
  }
}

/**
 * The flow that maximises reward × value − cost, which is a min-cost circulation once the sink is joined
 * back to the source. Primal-dual (Ford and Fulkerson): one Dijkstra and one maximum flow for each distinct
 * path cost below `reward`. Every path must have a finite capacity.
 */
export function minCostFlow(network: CostNetwork, reward: number, dust: number): CostFlow {
  const solver = new PrimalDual(network, dust);
  while (solver.tighten(reward)) solver.saturate();
  const flow = Float64Array.from(network.tail, (_, edge) => solver.residual[2 * edge + 1]);
  return { flow, potential: solver.potential };
}
