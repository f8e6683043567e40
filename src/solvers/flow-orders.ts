import { groupBy } from '../model/graph.js';
import { Schedule } from '../model/orders.js';
import { CycleCanceller } from './cycles.js';
import type { Expansion } from './expansion.js';
import { NO_ORDER } from './links.js';

/** Returns a function that takes out of one layer's flows what only runs in circles within a tick. */
function circleRemover({ links, lattice, dust }: Expansion): (flow: Float64Array) => void {
  const { count, tail, head, transit, toDoor } = links;
  const { vertexOf } = lattice;
  // All links of a cycle that takes no time are equally far from a door, and so share their layers.
  const level: number[] = [];
  for (let link = 0; link < count; link++)
    if (transit[link] === 0 && toDoor[tail[link]] === toDoor[head[link]]) level.push(link);
  const backward = level.filter((link) => vertexOf[head[link]] < vertexOf[tail[link]]);
  const levelFlow = new Float64Array(level.length);
  let canceller: CycleCanceller | undefined;
  return (flow) => {
    if (backward.every((link) => flow[link] <= dust)) return;
    canceller ??= new CycleCanceller(
      groupBy(
        level.map((link) => vertexOf[tail[link]]),
        lattice.vertexCount,
      ),
      level.map((link) => vertexOf[head[link]]),
    );
    for (let at = 0; at < level.length; at++) levelFlow[at] = flow[level[at]];
    canceller.cancel(levelFlow);
    for (let at = 0; at < level.length; at++) flow[level[at]] = levelFlow[at];
  };
}

/** An expansion's flow as orders. A link that carries the same in consecutive ticks gets one order for all. */
export function ordersOf(graph: Expansion, commodity: number): Schedule {
  const { count, target, place } = graph.links;
  const { dust } = graph;
  const { firstLayer } = graph.lattice;
  const removeCircles = circleRemover(graph);
  const schedule = new Schedule();
  const flow = new Float64Array(count);
  const steady = new Float64Array(count);
  const since = new Int32Array(count);
  const takeIn = (layer: number): void => {
    for (let link = 0; link < count; link++) {
      if (flow[link] === steady[link]) continue;
      if (steady[link] > dust && target[link] !== NO_ORDER) {
        const offset = firstLayer[link];
        schedule.repeat(
          since[link] - offset,
          layer - 1 - offset,
          target[link],
          commodity,
          place[link],
          steady[link],
        );
      }
      steady[link] = flow[link];
      since[link] = layer;
    }
  };
  for (let layer = 0; layer < graph.layers; layer++) {
    flow.set(graph.flow.subarray(graph.slot(layer, 0), graph.slot(layer, count)));
    removeCircles(flow);
    takeIn(layer);
  }
  flow.fill(0);
  takeIn(graph.layers);
  return schedule;
}
