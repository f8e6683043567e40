import { newKernel } from './kernel.js';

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

/**
 * The flow that maximises reward × value − cost, which is a min-cost circulation once the sink is joined
 * back to the source. Every path must have a finite capacity. The method is in kernel/min-cost-flow.ts.
 */
export function minCostFlow(network: CostNetwork, reward: number, dust: number): CostFlow {
  const { tail, head, capacity, cost, vertexCount, source, sink } = network;
  const edges = tail.length;
  const kernel = newKernel();
  const address = kernel.beginCostFlow(vertexCount, edges);
  const column = (index: number, length: number): Float64Array =>
    new Float64Array(kernel.memory.buffer, address + 8 * index * edges, length);
  [tail, head, capacity, cost].forEach((values, index) => column(index, edges).set(values));
  kernel.solveCostFlow(source, sink, reward, dust);
  return { flow: column(2, edges).slice(), potential: column(4, vertexCount).slice() };
}
