import { expect, it } from 'vitest';
import { compare, loadScenario, parseScenario, policies, run } from '../../src/index.js';

const twoWays = (more) =>
  parseScenario({
    arcs: [
      { from: 's', to: 't', capacity: 1, transit: 1 },
      { from: 's', to: 't', capacity: 4, transit: 2 },
    ],
    sources: [{ node: 's', supply: 21 }],
    sinks: [{ node: 't' }],
    ...more,
  });

it('measures the gap in arrivals by the horizon', async () => {
  const report = await compare(twoWays({ horizon: 4 }));
  expect(report.measure).toBe('arrived');
  expect(report.policies['shortest-path']).toMatchObject({ arrived: 4, optimum: 16, gap: 12, exact: true });
  expect(report.policies.eaf).toMatchObject({ arrived: 16, gap: 0 });
});

it('measures it in time where there is no horizon, and not at all for a run that never clears', async () => {
  const idle = { name: 'idle', start: () => () => [] };
  const { measure, policies: rows } = await compare(twoWays(), { policies: ['shortest-path', idle, 'eaf'] });
  expect(measure).toBe('clearanceTime');
  expect(Object.values(rows).map(({ optimum, gap }) => [optimum, gap])).toEqual([
    [5, 16],
    [null, null],
    [5, 0],
  ]);
});

it.each(['five-paths', 'three-commodities', 'crossroads'])(
  'runs each policy on %s as run does, or says why not',
  async (name) => {
    const scenario = await loadScenario(name);
    const report = await compare(scenario);
    const named = [...Object.keys(report.policies), ...report.skipped.map(({ policy }) => policy)];
    expect(named.sort()).toEqual(
      policies()
        .map((each) => each.name)
        .sort(),
    );
    for (const [policy, row] of Object.entries(report.policies)) {
      expect(row).toMatchObject(await run(scenario, { policy }));
      expect(row.gap).toBeGreaterThanOrEqual(0);
    }
  },
);

it('skips a policy that refuses, unless it was asked for', async () => {
  const scenario = await loadScenario('three-commodities');
  expect((await compare(scenario)).skipped).toContainEqual({
    policy: 'trf',
    reason: expect.stringContaining('commodities'),
  });
  await expect(compare(scenario, { policies: ['trf'] })).rejects.toThrow('cannot take');
});
