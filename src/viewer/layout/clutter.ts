import type { Drawing, Edge, Graph } from './graph.js';

/** In edge lengths: nearer than this, a node seems to touch an edge or another node. */
const CLEARANCE = 0.45;
const CROSSING = 1.5;

function cross({ x, y }: Drawing, one: Edge, other: Edge): boolean {
  const side = ({ a, b }: Edge, node: number): number =>
    (x[b] - x[a]) * (y[node] - y[a]) - (y[b] - y[a]) * (x[node] - x[a]);
  return side(one, other.a) * side(one, other.b) < -1e-12 && side(other, one.a) * side(other, one.b) < -1e-12;
}

function gap({ x, y }: Drawing, node: number, { a, b }: Edge): number {
  const [dx, dy] = [x[b] - x[a], y[b] - y[a]];
  const along = ((x[node] - x[a]) * dx + (y[node] - y[a]) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.max(0, Math.min(1, along));
  return Math.sqrt((x[a] + share * dx - x[node]) ** 2 + (y[a] + share * dy - y[node]) ** 2);
}

function crowding(drawing: Drawing, node: number, edge: Edge): number {
  if (node === edge.a || node === edge.b) return 0;
  return 3 * Math.max(0, 1 - gap(drawing, node, edge) / CLEARANCE) ** 2;
}

/** How hard one node and its edges are to read: crossings, near misses, and edges far from their length. */
function clutterAt(drawing: Drawing, { size, edges }: Graph, node: number): number {
  const { x, y } = drawing;
  let clutter = 0;
  for (const edge of edges) {
    clutter += crowding(drawing, node, edge);
    if (edge.a !== node && edge.b !== node) continue;
    clutter += Math.log(Math.hypot(x[edge.a] - x[edge.b], y[edge.a] - y[edge.b]) / edge.length) ** 2;
    for (const other of edges) if (cross(drawing, edge, other)) clutter += CROSSING;
    for (let other = 0; other < size; other++) clutter += crowding(drawing, other, edge);
  }
  return clutter;
}

export function clutterOf(drawing: Drawing, graph: Graph): number {
  return drawing.x.reduce((sum, _, node) => sum + clutterAt(drawing, graph, node), 0);
}

/** Nudges each node to wherever nearby it is easier to read, in ever smaller steps. */
export function tidy(drawing: Drawing, graph: Graph, random: () => number): void {
  const { x, y } = drawing;
  for (let reach = 1.5; reach > 0.03; reach *= 0.9) {
    for (let node = 0; node < graph.size; node++) {
      let least = clutterAt(drawing, graph, node);
      for (let trial = 0; trial < 4; trial++) {
        const before = [x[node], y[node]];
        x[node] += reach * (2 * random() - 1);
        y[node] += reach * (2 * random() - 1);
        const clutter = clutterAt(drawing, graph, node);
        if (clutter < least - 0.01) least = clutter;
        else [x[node], y[node]] = before;
      }
    }
  }
}
