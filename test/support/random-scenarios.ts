import fc from 'fast-check';

/** Seeded, so that a failure can be repeated. EVACFLOW_RUNS and EVACFLOW_SEED search further. */
export function runs(numRuns) {
  const { EVACFLOW_RUNS, EVACFLOW_SEED } = process.env;
  return { numRuns: Number(EVACFLOW_RUNS ?? numRuns), seed: Number(EVACFLOW_SEED ?? 20261221) };
}

const NODES = ['a', 'b', 'c', 'd', 'e', 'f'];
const COMPASS = [
  [0, 0],
  [-2, 1],
  [-1, -2],
  [1, 3],
  [2, -1],
  [5, 1],
];

const node = fc.constantFrom(...NODES);
const small = (max, min = 0) => fc.integer({ min, max });
const sometimes = (arbitrary) => fc.oneof(fc.constant(undefined), arbitrary);
const defined = (object) => JSON.parse(JSON.stringify(object));

/**
 * Small scenario documents with zero transit times, parallel arcs, self-loops and fractional capacities.
 * Each option adds one more of the model's features.
 */
export function scenarios({
  whole = false,
  supply = 'any',
  sources = 3,
  sinks = 2,
  commodities = 1,
  boundedSinks = false,
  shelters = false,
  holdover = true,
  events = true,
  crossings = false,
  gains = false,
  open = false,
} = {}) {
  const capacity = whole ? small(5) : fc.oneof(small(5), fc.constantFrom(1 / 3, 0.1, 2.5, 25900.20064));
  const only = (wanted, arbitrary) => (wanted ? sometimes(arbitrary) : fc.constant(undefined));
  const arc = fc.record({
    from: node,
    to: node,
    capacity,
    transit: small(3),
    lanes: small(3, 1),
    gain: only(gains, fc.constantFrom(0.5, 0.9)),
    reversible: fc.constantFrom(undefined, undefined, undefined, false),
  });
  const amounts = {
    unlimited: fc.constant({}),
    single: fc.record({ supply: small(20) }),
    waves: fc.record({ release: fc.array(fc.record({ at: small(5), amount: small(9) }), { maxLength: 3 }) }),
  };
  const amount = {
    ...amounts,
    finite: fc.oneof(amounts.single, amounts.waves),
    any: fc.oneof(...Object.values(amounts)),
  }[supply];
  const distinct = (entry, maxLength) =>
    fc.uniqueArray(entry, { minLength: 1, maxLength, selector: (each) => each.node });
  const commodity = fc
    .record({
      sources: distinct(
        fc.tuple(node, amount).map(([at, given]) => ({ node: at, ...given })),
        sources,
      ),
      sinks: distinct(fc.record({ node, capacity: only(boundedSinks, small(12)) }), sinks),
    })
    .filter(
      (each) =>
        !each.sources.some((s) => Object.keys(s).length === 1 && each.sinks.some((t) => t.node === s.node)),
    );
  const entry = fc.record({
    holdover: only(holdover, small(3)),
    shelter: only(shelters, small(15)),
    through: fc.constantFrom(true, true, true, true, true, false),
  });
  return fc
    .record({
      horizon: open ? fc.constant(undefined) : small(8),
      arcs: fc.array(arc, { minLength: 6, maxLength: 16, size: 'max' }),
      nodes: fc.array(entry, { minLength: NODES.length, maxLength: NODES.length }),
      commodities: fc.array(commodity, { minLength: commodities, maxLength: commodities }),
      events: fc.array(fc.record({ at: small(6), arc: small(5), capacity }), { maxLength: events ? 3 : 0 }),
    })
    .map((drawn) =>
      defined({
        ...drawn,
        nodes: drawn.nodes.map((each, at) => ({
          id: NODES[at],
          x: COMPASS[at][0],
          y: COMPASS[at][1],
          ...each,
        })),
        commodities: drawn.commodities.map((each, at) => ({ id: `k${at}`, ...each })),
        crossings: crossings ? 'auto' : undefined,
      }),
    );
}
