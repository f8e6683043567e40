import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { editScenario, loadScenario, run } from '../../src/index.js';
import { scenarios } from '../support/random-scenarios.js';
import { forAllRuns, isOptimal, roads, runDocument } from '../support/run.js';

const sheltered = scenarios({ shelters: true, boundedSinks: true, sinks: 3 });

describe('lexicographic', () => {
  it.each([{ check: 'lp' }, { check: 'cut' }, { static: true }])(
    'gives each terminal the most it can: %o',
    (options) =>
      forAllRuns(sheltered, { policy: 'lexicographic', ...options }, 80, (report) => {
        isOptimal(report);
        expect(report.check.objective).toBe('terminal order');
      }),
  );

  it('reports each shelter against its room, farthest first', async () => {
    const small = editScenario(await loadScenario('five-paths'), (draft) => {
      [10, 50, 5, 20].forEach((room, at) => (draft.nodes[at].shelter = room));
    });
    const { shelterLoads } = await run(small, { policy: 'lexicographic' });
    expect(shelterLoads.map(({ node, load, room }) => `${node} ${load}/${room}`)).toEqual([
      'x 10/10',
      'v 45/50',
      'w 5/5',
      'u 20/20',
    ]);
    expect(shelterLoads.map(({ filledAt }) => filledAt !== null)).toEqual([true, false, true, true]);
  });

  it('ranks by priority before distance', async () => {
    const nodes = [
      { id: 'far', shelter: 9 },
      { id: 'near', shelter: 9, priority: 1 },
    ];
    const document = roads(['s near 1 1', 'near far 1 1'], { nodes, sinks: [], horizon: 3 });
    expect((await runDocument(document, { policy: 'lexicographic' })).shelters).toEqual({ near: 3, far: 0 });
  });

  it('empties the sources in the order listed', async () => {
    const sources = [
      { node: 'late', supply: 4 },
      { node: 'early', supply: 4 },
    ];
    const document = roads(['early m 9 0', 'late m 9 1', 'm t 1 0'], { sources, horizon: 4 });
    const { check } = await runDocument(document, { policy: 'lexicographic' });
    expect(check.stages.map(({ simulated }) => simulated)).toEqual([5, 4, 1]);
  });
});

describe('preflow', () => {
  it('delivers the most, and shelters as many as any plan that does', () =>
    forAllRuns(sheltered, { policy: 'preflow' }, 60, async (report, document) => {
      isOptimal(report);
      expect(report.sheltered).toBeCloseTo(
        (await runDocument(document, { policy: 'lp', check: 'none' })).sheltered,
        5,
      );
    }));
});

describe('shelter-trf', () => {
  it('delivers the most, however small the shelters', () =>
    forAllRuns(
      scenarios({ supply: 'unlimited', events: false, shelters: true }),
      { policy: 'shelter-trf' },
      80,
      isOptimal,
    ));

  it('gives the published amounts, and compares them with lexicographic', async () => {
    const report = await run(await loadScenario('five-paths'), { policy: 'shelter-trf' });
    expect(report).toMatchObject({ arrived: 64, sheltered: 142, shelters: { w: 32, u: 55 } });
    expect(report.check.also[0].stages.map(({ optimum }) => optimum)).toEqual([64, 24, 31, 32, 55]);
  });

  it('is earliest-arrival on series-parallel networks', () => {
    const split = fc.record({
      at: fc.nat(),
      inSeries: fc.boolean(),
      capacity: fc.integer({ min: 1, max: 5 }),
      transit: fc.nat(3),
    });
    const seriesParallel = fc.array(split, { maxLength: 9, size: 'max' }).map((splits) => {
      const document = roads(['s t 3 1'], { horizon: 12, nodes: [] });
      splits.forEach(({ at, inSeries, capacity, transit }, step) => {
        const arc = document.arcs[at % document.arcs.length];
        document.arcs.push({ from: inSeries ? `n${step}` : arc.from, to: arc.to, capacity, transit });
        if (inSeries) document.nodes.push({ id: (arc.to = `n${step}`), shelter: 6 });
      });
      return document;
    });
    return forAllRuns(seriesParallel, { policy: 'shelter-trf' }, 60, ({ check }) => {
      expect(check).toMatchObject({ objective: 'arrival curve', promised: true, verdict: 'optimal' });
    });
  });

  it('promises no curve on other networks', async () => {
    expect((await run(await loadScenario('zigzag'), { policy: 'shelter-trf' })).check.objective).toBe(
      'arrivals',
    );
  });
});
