import type { Expansion } from './expansion.js';
import { DEAD, Labels, NO_EXIT } from './labels.js';
import { Trail } from './trail.js';

/**
 * Parametric push-relabel (Gallo, Grigoriadis and Tarjan) on an expansion. Each stage makes an offer at some
 * origins and moves as much of it as it can to the hubs in deficit, without taking from earlier stages. Labels
 * carry over from stage to stage.
 *
 * Pushes are put off until a trail of steps down has reached a deficit, as in Ahuja and Orlin's shortest
 * augmenting paths. So no excess ever lies on the way, and an offer that is too large costs nothing.
 *
 * After a stage, each of its origins has placed its offer or is dead. The dead are then one side of a
 * minimum cut for that stage.
 */
export class PushRelabel {
  readonly labels: Labels;
  private readonly trail: Trail;

  constructor(private readonly graph: Expansion) {
    this.labels = new Labels(graph);
    this.trail = new Trail(graph);
  }

  /** Runs one stage, and returns how much of each origin's offer got through. */
  runStage(origins: readonly number[], offers: Float64Array): Float64Array {
    const { labels } = this;
    const { dust } = this.graph;
    const placed = new Float64Array(origins.length);
    const open: number[] = [];
    const lowestOpen = (): number => {
      let lowest = DEAD;
      open.length = 0;
      for (let at = 0; at < origins.length; at++) {
        const label = labels.of(origins[at]);
        if (label >= DEAD || !(offers[at] - placed[at] > dust)) continue;
        open.push(origins[at]);
        if (label < lowest) lowest = label;
      }
      return lowest;
    };
    for (let lowest = lowestOpen(); lowest < DEAD; lowest = lowestOpen()) {
      for (let at = 0; at < origins.length; at++) {
        if (labels.of(origins[at]) === lowest) this.discharge(origins[at], offers, placed, at);
      }
      lowest = lowestOpen();
      if (lowest === DEAD) break;
      if (labels.areStale) labels.makeExact();
      else labels.liftAround(open, lowest);
    }
    labels.dying++;
    return placed;
  }

  /** Pushes from `origin` until it has placed its offer or is relabelled. */
  private discharge(origin: number, offers: Float64Array, placed: Float64Array, at: number): void {
    const { labels, trail } = this;
    const { state, hubs, dust } = this.graph;
    const { deficit } = labels;
    if (offers[at] - placed[at] <= dust) return;
    trail.start(origin);
    for (;;) {
      const node = trail.node[trail.length];
      if (node < hubs && deficit[node] > dust) {
        const amount = trail.push(Math.min(deficit[node], offers[at] - placed[at]));
        deficit[node] -= amount;
        placed[at] += amount;
        if (!(offers[at] - placed[at] > dust)) return;
        continue;
      }
      const label = state[2 * node];
      const exit = labels.lowestExit(node);
      if (exit !== NO_EXIT && state[2 * node] === label) {
        trail.advance(exit, labels.beyond);
        continue;
      }
      labels.work++;
      if (trail.length === 0) return;
      trail.retreat();
    }
  }
}
