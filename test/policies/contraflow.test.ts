import { describe, expect, it } from 'vitest';
import { loadScenario, run } from '../../src/index.js';
import { scenarios } from '../support/random-scenarios.js';
import { forAllRuns, isOptimal, roads, runDocument } from '../support/run.js';

describe.each(['anti-parallel', 'oriented'])('%s contraflow reaches the LP', (contraflow) => {
  it('with trf', () =>
    forAllRuns(
      scenarios({ supply: 'unlimited', events: false }),
      { policy: 'trf', contraflow },
      40,
      isOptimal,
    ));

  it.each(['eaf', 'lexicographic', 'preflow'])('with %s', (policy) =>
    forAllRuns(scenarios({ shelters: true }), { policy, contraflow }, 30, isOptimal),
  );

  it.each(['priority', 'lp'])('with %s', (policy) =>
    forAllRuns(scenarios({ commodities: 2, shelters: true }), { policy, contraflow }, 20, isOptimal),
  );

  it('with --quickest', () =>
    forAllRuns(
      scenarios({ supply: 'finite', whole: true, boundedSinks: true }),
      { quickest: true, contraflow },
      20,
      (report) => {
        if (report.clearanceTime !== null) isOptimal(report);
      },
    ));
});

describe('what a planner can carry out', () => {
  const keepsTo = (most) => (report, document) => {
    isOptimal(report);
    expect(report.reversals.length).toBeLessThanOrEqual(most);
    for (const { lanes, arc } of report.contraflow.roads) {
      expect(lanes).toBeCloseTo(Math.round(lanes), 9);
      expect(document.arcs[arc].reversible).not.toBe(false);
    }
  };

  it.each([{}, { supply: 'unlimited', events: false }])(
    'is the best whole lanes on one road: %o',
    (features) =>
      forAllRuns(
        scenarios({ whole: true, ...features }),
        { wholeLanes: true, maxReversals: 1 },
        25,
        keepsTo(1),
      ),
  );

  it('picks the best roads in Kathmandu', async () => {
    const flood = await loadScenario('kathmandu-flood');
    const { contraflow, reversals, arrived } = await run(flood, {
      policy: 'trf',
      maxReversals: 2,
      check: 'none',
    });
    expect(contraflow).toMatchObject({ method: 'mip', exact: true, gap: 0 });
    expect(reversals).toHaveLength(2);
    expect(arrived).toBeGreaterThan(contraflow.without.arrived);
  });
});

it('turns only what is needed, and reports what is saved and gained', async () => {
  const report = await runDocument(roads(['s a 5 1', 'a t 2 1', 't a 10 1'], { horizon: 4 }), {
    policy: 'trf',
    contraflow: true,
  });
  expect(report.reversals).toEqual([{ from: 't', to: 'a', capacity: 3 }]);
  expect(report).toMatchObject({
    arrived: 15,
    contraflow: { roads: [{ turned: 3, saved: 7 }], without: { arrived: 6 } },
  });
});

it('turns nothing when the supply gets out in time without', async () => {
  const document = roads(['s t 2 1', 't s 2 1'], { horizon: 9, sources: [{ node: 's', supply: 6 }] });
  expect((await runDocument(document, { policy: 'trf', contraflow: true })).reversals).toEqual([]);
});

it('cannot use a road one way early and the other way later', async () => {
  const fixed = { reversible: false };
  const commodities = [
    { id: 'early', sources: [{ node: 's', supply: 6 }], sinks: [{ node: 't' }] },
    { id: 'late', sources: [{ node: 'r', release: [{ at: 5, amount: 6 }] }], sinks: [{ node: 'u' }] },
  ];
  const arcs = ['a b 2 1', ...['s a 2 0', 'b t 2 5', 'r b 2 0', 'a u 2 1'].map((arc) => [arc, fixed])];
  expect(
    (await runDocument(roads(arcs, { commodities, horizon: 9 }), { policy: 'lp', contraflow: true })).arrived,
  ).toBe(7.5);
});

it('tells the two transit rules apart', async () => {
  const hill = await loadScenario('hill-road');
  expect((await run(hill, { policy: 'trf', contraflow: true })).arrived).toBe(59);
  expect((await run(hill, { policy: 'trf', contraflow: 'oriented' })).arrived).toBe(69);
});

it.each([
  'shortest-path',
  'shelter-trf',
  'priority-trf',
  'proportional',
  'flow-dependent',
  'complete-switching',
  'partial-switching',
])('combines with %s', (policy) =>
  forAllRuns(scenarios({ shelters: true, crossings: true, whole: true }), { policy, contraflow: true }, 10),
);

it('spares no sliver of a lane that the last to leave need, under a budget of roads', async () => {
  const arcs = ['a s 1 1', 's b 1 3', 'b s 2 3', 'b c 3 1', 'c t 5 3', 'a c 3 3', 'c a 1 3'];
  const report = await runDocument(roads(arcs, { sources: [{ node: 's', supply: 15 }] }), {
    policy: 'trf',
    quickest: true,
    maxReversals: 1,
  });
  expect(report).toMatchObject({ clearanceTime: 11, reversals: [{ from: 'b', to: 's', capacity: 2 }] });
});

it('chooses the lanes for the order of sources that priority keeps with one commodity', () =>
  forAllRuns(
    scenarios({ shelters: true, whole: true }),
    { policy: 'priority', contraflow: true },
    40,
    isOptimal,
  ));
