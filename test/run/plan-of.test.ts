import fc from 'fast-check';
import { expect, it } from 'vitest';
import { loadScenario, parseScenario, policies, verify } from '../../src/index.js';
import { execute } from '../../src/run/execute.js';
import { prepare } from '../../src/run/prepare.js';
import { planOf } from '../../src/run/verify/plan-of.js';

const COUNTED =
  'tick horizon arrived sheltered lost remaining arrivals clearanceTime meanArrivalTime sinks shelters commodities reversals conflicts violations';

function counts(report) {
  const rounded = (_, value) => (typeof value === 'number' ? Number(value.toFixed(6)) : value);
  return JSON.parse(
    JSON.stringify(Object.fromEntries(COUNTED.split(' ').map((key) => [key, report[key]])), rounded),
  );
}

/** Returns the plan, or nothing if the policy does not take the scenario. */
async function expectSameResult(scenario, options) {
  const setup = await prepare(scenario, options).catch((error) => void expect(error.name).toBe('InputError'));
  if (!setup) return undefined;
  const execution = await execute(setup, { check: 'none' });
  const plan = JSON.parse(JSON.stringify(planOf(execution, scenario)));
  const report = await verify(scenario, plan, { check: 'none' });
  expect({ options, ...counts(report) }).toEqual({ options, ...counts(execution.report) });
  expect(report.check.verdict).not.toBe('failed');
  return plan;
}

const OPTIONS = [
  {},
  { static: true },
  { quickest: true },
  { tick: 0.5, horizon: 6 },
  { contraflow: true },
  { contraflow: 'oriented' },
];

it.each([
  'zigzag',
  'five-paths',
  'bridge-closes',
  'crossroads',
  'crossroads-routes',
  'three-commodities',
  'bundle',
  'hill-road',
])("every policy's plan for %s verifies to the result of its run", async (name) => {
  const scenario = await loadScenario(name);
  const plans = [];
  for (const { name: policy } of policies())
    for (const options of OPTIONS) plans.push(await expectSameResult(scenario, { ...options, policy }));
  expect(plans.filter(Boolean).length).toBeGreaterThan(OPTIONS.length);
});

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const node = fc.constantFrom(...'abcde');
const arc = fc.record({
  from: node,
  to: node,
  capacity: fc.constantFrom(0, 1, 2, 3, 1 / 3),
  transit: fc.nat(2),
});
const entry = fc.record({
  holdover: maybe(fc.nat(2)),
  shelter: maybe(fc.nat(6)),
  through: maybe(fc.boolean()),
});
const terminals = fc.record({
  sources: fc.array(fc.record({ node, supply: fc.nat(12) }), { minLength: 1, maxLength: 2 }),
  sinks: fc.uniqueArray(fc.record({ node, capacity: maybe(fc.nat(9)) }), {
    minLength: 1,
    maxLength: 2,
    selector: (sink) => sink.node,
  }),
});
const scenarios = fc
  .record({
    arcs: fc.array(arc, { minLength: 5, maxLength: 14 }),
    entries: fc.array(entry, { minLength: 5, maxLength: 5 }),
    commodities: fc.array(terminals, { minLength: 1, maxLength: 2 }),
    crossings: maybe(fc.constant('auto')),
    horizon: fc.nat(7),
    gain: maybe(fc.constant(0.5)),
    closes: maybe(fc.nat(3)),
  })
  .map(({ arcs: [first, ...arcs], entries, commodities, gain, closes, ...rest }) =>
    parseScenario({
      ...rest,
      arcs: [{ ...first, gain }, ...arcs],
      nodes: entries.map((each, at) => ({ id: 'abcde'[at], x: Math.cos(at), y: Math.sin(at), ...each })),
      commodities: commodities.map((each, id) => ({ id, ...each })),
      events: closes === undefined ? [] : [{ at: closes, arc: 1, capacity: 0, surprise: true }],
    }),
  );

it('so does the plan of any run on a random scenario', async () => {
  const names = fc.constantFrom(...policies().map(({ name }) => name));
  const keys = new Set();
  await fc.assert(
    fc.asyncProperty(scenarios, names, fc.boolean(), async (scenario, policy, contraflow) => {
      for (const key in await expectSameResult(scenario, { policy, contraflow })) keys.add(key);
    }),
    { seed: 11, numRuns: Number(process.env.RUNS ?? 400) },
  );
  expect([...keys]).toEqual(expect.arrayContaining(['admissions', 'spillback']));
});

it('a plain run needs no key beyond paths, flows and claim, and keeps what repeats once', async () => {
  const plan = await expectSameResult(await loadScenario('kathmandu-flood'), { policy: 'trf' });
  expect(Object.keys(plan)).toEqual(['version', 'claim', 'paths', 'flows']);
  expect(plan.paths.length + plan.flows.length).toBeLessThan(300);
});
