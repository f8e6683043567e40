import { groupBy, shortestPaths, startingAt, type Groups } from '../../model/graph.js';

export interface Edge {
  readonly a: number;
  readonly b: number;
  readonly length: number;
}

export interface Drawing {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** An undirected graph whose edges have the lengths that they should be drawn with. */
export class Graph {
  private readonly leaving: Groups;
  private readonly head: number[];

  constructor(
    readonly size: number,
    readonly edges: readonly Edge[],
  ) {
    this.leaving = groupBy(
      edges.flatMap(({ a, b }) => [a, b]),
      size,
    );
    this.head = edges.flatMap(({ a, b }) => [b, a]);
  }

  distancesFrom(node: number): Float64Array {
    const distance = startingAt([node], this.size);
    shortestPaths(this.leaving, this.head, distance, (before, half) => before + this.edges[half >> 1].length);
    return distance;
  }

  /** Up to `most` nodes around `node`, fewest edges away first, each with the length of that way. */
  around(node: number, most: number): Map<number, number> {
    const { start, items } = this.leaving;
    const found = new Map([[node, 0]]);
    for (const [near, distance] of found) {
      if (found.size > most) break;
      for (let at = start[near]; at < start[near + 1]; at++) {
        const next = this.head[items[at]];
        if (!found.has(next) && (near === node || found.size <= most))
          found.set(next, distance + this.edges[items[at] >> 1].length);
      }
    }
    return found;
  }

  /** The connected parts, largest first. Each has its own numbering, and `nodes` maps that back. */
  parts(): { nodes: number[]; graph: Graph }[] {
    const [partOf, local] = [new Int32Array(this.size).fill(-1), new Int32Array(this.size)];
    const parts: { nodes: number[]; edges: Edge[] }[] = [];
    for (let seed = 0; seed < this.size; seed++) {
      if (partOf[seed] >= 0) continue;
      const nodes = [...this.around(seed, Infinity).keys()];
      nodes.forEach((node, index) => ([partOf[node], local[node]] = [parts.length, index]));
      parts.push({ nodes, edges: [] });
    }
    for (const { a, b, length } of this.edges)
      parts[partOf[a]].edges.push({ a: local[a], b: local[b], length });
    return parts
      .sort((one, other) => other.nodes.length - one.nodes.length)
      .map(({ nodes, edges }) => ({ nodes, graph: new Graph(nodes.length, edges) }));
  }
}
