import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { loadScenario, run } from '../../src/index.js';
import { scenarios } from '../support/random-scenarios.js';
import { forAllRuns, isOptimal, roads, runDocument } from '../support/run.js';

const policy = 'lossy';
const decaying = (document, rate) => ({
  ...document,
  arcs: document.arcs.map((arc) => ({ ...arc, gain: rate ** arc.transit })),
});
const proportional = (options) =>
  fc
    .tuple(scenarios({ events: false, ...options }), fc.constantFrom(0.5, 0.9, 1), fc.nat(6))
    .map(([document, rate, more]) => decaying({ ...document, horizon: document.horizon + more }, rate));

describe('lossy', () => {
  it('brings the most by every tick where gains follow transit time', () =>
    forAllRuns(proportional({ supply: 'unlimited' }), { policy }, 60, (report) => {
      isOptimal(report);
      expect(report.check.objective).toBe('arrival curve');
    }));

  it('brings the most of one finite supply', () =>
    forAllRuns(proportional({ supply: 'finite', sources: 1 }), { policy }, 60, isOptimal));

  it.each([{ supply: 'unlimited' }, { supply: 'single', sources: 1, sinks: 1 }])(
    'proves its total without an LP, for %j',
    (features) =>
      forAllRuns(
        proportional(features),
        { policy, check: 'cut' },
        60,
        ({ check }, { commodities: [all] }) => {
          if (all.sinks.some(({ node }) => node === all.sources[0].node)) return;
          const total = [check, ...check.also].find(({ objective }) => objective === 'arrivals');
          expect(total).toMatchObject({ method: 'cut', reached: true });
        },
      ),
  );

  it('turns a safer road, though it ends later, when there is no horizon', async () => {
    const document = roads([['s t 5 1', { gain: 0.5 }], 't s 5 3'], { sources: [{ node: 's', supply: 4 }] });
    const report = await runDocument(document, { policy, contraflow: true });
    expect(report).toMatchObject({ arrived: 4, lost: 0, check: { verdict: 'optimal' } });
  });

  it('is exact for any gains, with commodities, events and shelters', () =>
    forAllRuns(scenarios({ gains: true, commodities: 2, shelters: true }), { policy }, 25, isOptimal));

  it('is exact without any gains', () =>
    forAllRuns(scenarios({ shelters: true, boundedSinks: true }), { policy }, 25, isOptimal));

  it.each([{ contraflow: true }, { contraflow: 'oriented' }, { static: true }])(
    'is exact with %j',
    (options) => forAllRuns(proportional({}), { policy, ...options }, 20, isOptimal),
  );

  it('undoes an earlier path where a later one needs its road', async () => {
    const zigzag = roads(['s a 1 1', 'a b 1 1', 'b t 1 1', 's b 1 4', 'a t 1 4'], { horizon: 12 });
    const report = await runDocument(decaying(zigzag, 0.9), { policy, check: 'lp' });
    isOptimal(report);
    expect(report.arrived).toBeGreaterThan(10 * 0.9 ** 3);
  });

  it('plans a horizon far past the reach of the LP', async () => {
    const document = decaying(roads(['s a 4 1', 'a t 1 1'], { horizon: 50_000 }), 0.5);
    const report = await runDocument(document, { policy, check: 'none' });
    expect(report).toMatchObject({ arrived: 49_999 * 0.5, violations: [] });
  });

  it('waits for the safest road when there is no horizon', async () => {
    const document = decaying(roads(['s t 1 1', 's t 5 2'], { sources: [{ node: 's', supply: 6 }] }), 0.5);
    expect(await runDocument(document, { policy })).toMatchObject({ arrived: 3, lost: 3, clearanceTime: 6 });
  });

  it('says where the losses occur, and gains from contraflow', async () => {
    const scenario = await loadScenario('lossy');
    const { arrived, lost, losses } = await run(scenario, { policy });
    expect(arrived).toBeCloseTo(17.0177, 4);
    expect(losses.reduce((sum, road) => sum + road.lost, 0)).toBeCloseTo(lost, 8);
    expect((await run(scenario, { policy, contraflow: true })).arrived).toBeCloseTo(17.23472, 4);
  });
});

it('gives later commodities the time that they need', async () => {
  const commodities = [
    { id: 'first', sources: [{ node: 's', supply: 1 }], sinks: [{ node: 't' }] },
    { id: 'second', sources: [{ node: 's', supply: 9 }], sinks: [{ node: 't' }] },
  ];
  const document = roads([['s t 1 1', { gain: 0.5 }]], { commodities });
  expect((await runDocument(document, { policy: 'priority' })).commodities).toEqual({
    first: 0.5,
    second: 4.5,
  });
});

it('lets a cut allow for more leaving a source than its sink admits', async () => {
  const document = roads([['s t 4 0', { gain: 0.5 }], 'u t 1 9'], {
    horizon: 1,
    sources: [{ node: 's' }, { node: 'u', supply: 1 }],
    sinks: [{ node: 't', capacity: 3 }],
  });
  const { arrived, check } = await runDocument(document, { policy: 'lexicographic', check: 'cut' });
  expect([arrived, check.verdict]).toEqual([3, 'feasible']);
});
