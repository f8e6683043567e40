import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import Papa from 'papaparse';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { launchEvacflow, scratchFolder } from '../support/processes.js';

const FIXTURE = 'test/fixtures/recording-1.rec';
const evacflow = (...args) => launchEvacflow(...args).ended;
const rowsOf = (file) => Papa.parse(readFileSync(file, 'utf8'), { header: true, skipEmptyLines: true }).data;
const total = (rows, column) => rows.reduce((sum, row) => sum + Number(row[column]), 0);

function savedScenario(path, source) {
  const arcs = [{ from: source, to: 't', name: '@road, "high"', capacity: 2, transit: 1 }];
  const commodities = [{ id: '+all', sources: [{ node: source }], sinks: [{ node: 't' }] }];
  writeFileSync(path('odd.json'), JSON.stringify({ horizon: 3, arcs, commodities }));
  return path('odd.json');
}

/** Starts `replay` on pipes that pass for a terminal. */
function inTerminal(file) {
  const pretend = `Object.assign(process.stdout, { isTTY: true, columns: 100, rows: 24 });
    Object.assign(process.stdin, { isTTY: true, setRawMode: () => process.stdin });`;
  const child = spawn(
    process.execPath,
    ['--import', `data:text/javascript,${encodeURIComponent(pretend)}`, 'dist/cli/main.js', 'replay', file],
    { env: { ...process.env, TERM: 'xterm', NO_COLOR: '1' } },
  );
  onTestFinished(() => void child.kill('SIGKILL'));
  let printed = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (printed += text));
  const screen = () => printed.split('\x1b[H').at(-1);
  return {
    press: (keys) => child.stdin.write(keys),
    shows: (text) => vi.waitFor(() => expect(screen()).toContain(text), { timeout: 60_000, interval: 10 }),
    hangUp: () => (child.stdin.end(), once(child, 'close')),
  };
}

describe('replay', () => {
  it('prints a plain table when piped', async () => {
    const { status, stdout } = await evacflow('replay', FIXTURE);
    const rows = stdout.trimEnd().split('\n');
    const cells = rows.map((row) => row.trim().split(/ {2,}/));
    expect([status, rows.length]).toEqual([0, 8]);
    expect(cells[0].slice(2, 8)).toEqual([
      'at home',
      'on the road',
      'waiting',
      'arrived',
      'sheltered',
      'lost',
    ]);
    expect(cells[4].slice(0, 8)).toEqual(['3', '3', '0', '2', '3', '1', '0', '3']);
    expect(cells[4][8]).toMatch(/^VIOLATION capacity at .*asked 3, allowed 2; Low Road \(s → a\) closes$/);
  });

  it('steps, seeks and plays by the keys, and gives the terminal back', async () => {
    const { press, shows, hangUp } = inTerminal(FIXTURE);
    await shows('tick 0 of 6');
    const steps = [
      ['\x1b[C\x1b[C', 'tick 2 of 6'],
      ['\x1b[D', 'at home 3   on the road 4   waiting 1'],
      ['nn', 'Low Road (s → a) closes'],
      ['\x1b[F', 'tick 6 of 6'],
      ['\x1b[H', 'tick 0 of 6'],
      ['\x1b[A\x1b[A ', '‖ tick 6 of 6  6 min  4×'],
      ['q', '\x1b[?25h\x1b[?1049l'],
    ];
    for (const [keys, text] of steps) {
      press(keys);
      await shows(text);
    }
    expect(await hangUp()).toEqual([0, null]);
  });

  it("shows a name's control characters, and does not send them", async () => {
    const path = scratchFolder();
    await evacflow('run', savedScenario(path, 'a\x1b[2J'), '--record', path('odd.rec'));
    await inTerminal(path('odd.rec')).shows('a\\u001b[2J → t');
  });

  it('gives empty shuttles a column of their own', async () => {
    const file = scratchFolder()('shuttle.rec');
    await evacflow('run', 'shuttle', '--policy', 'shuttle', '--contraflow', '--record', file);
    const [head, , second] = (await evacflow('replay', file)).stdout.split('\n');
    expect(head).toMatch(/lost +empty vehicles +events$/);
    expect(second.trim().split(/ +/).map(Number)).toEqual([1, 1, 48, 0, 0, 0, 0, 0, 2]);
  });

  it('says that a file is cut short', async () => {
    const file = scratchFolder()('cut.rec');
    writeFileSync(file, readFileSync(FIXTURE).subarray(0, 300));
    const { status, stdout, stderr } = await evacflow('replay', file);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/^evacflow: .*cut\.rec: .*cut short.*\n$/);
  });

  it('writes the page and the report that the run wrote', async () => {
    const path = scratchFolder();
    const live = await evacflow(
      'run',
      'hill-road',
      '--record',
      path('r'),
      '--html',
      path('a.html'),
      '--json',
    );
    const replayed = await evacflow('replay', path('r'), '--html', path('b.html'), '--json');
    expect(JSON.parse(replayed.stdout)).toEqual(JSON.parse(live.stdout));
    expect(readFileSync(path('b.html')).equals(readFileSync(path('a.html')))).toBe(true);
  });
});

describe('exports', () => {
  it('add up to the report', async () => {
    const path = scratchFolder();
    const flags = ['--csv', path('out'), '--geojson', path('roads.geojson'), '--json'];
    const report = JSON.parse((await evacflow('run', 'coastal-town', ...flags)).stdout);
    const [ticks, arcs, nodes] = ['ticks', 'arcs', 'nodes'].map((table) => rowsOf(path(`out/${table}.csv`)));
    const at = (rows, tick) => rows.filter((row) => row.tick === String(tick));
    report.arrivals.forEach((arrived, tick) => {
      expect(total(at(ticks, tick), 'arrived')).toBeCloseTo(arrived);
      expect(total(at(arcs, tick), 'on_arc')).toBeCloseTo(total(at(ticks, tick), 'on_arcs'));
      expect(total(at(nodes, tick), 'at_home')).toBeCloseTo(total(at(ticks, tick), 'at_home'));
    });
    expect(total(nodes, 'arrived')).toBeCloseTo(report.arrived);
    expect(total(nodes, 'sheltered')).toBeCloseTo(report.sheltered);
    const features = JSON.parse(readFileSync(path('roads.geojson'), 'utf8')).features;
    const results = features.map(({ properties }) => properties);
    expect(total(results, 'entered')).toBeCloseTo(total(arcs, 'entered'));
    expect(total(results, 'bottleneckShare')).toBeCloseTo(total(report.bottlenecks, 'share'));
  });

  it("give each road's results and line", async () => {
    const file = scratchFolder()('roads.geojson');
    expect((await evacflow('replay', FIXTURE, '--geojson', file)).stdout).toContain(
      'not longitude and latitude',
    );
    const [low, ford] = JSON.parse(readFileSync(file, 'utf8')).features;
    expect(low.properties).toMatchObject({ name: 'Low Road', entered: 9, utilisation: 1, closedAt: 3 });
    expect(ford.properties).toMatchObject({ entered: 6, lost: 3, peakLoad: 2, firstEntry: 1, lastEntry: 3 });
    expect(ford.geometry.coordinates.flat()).toEqual([400, 300, 900, 0]);
  });

  it('keep a name that looks like a formula as text', async () => {
    const path = scratchFolder();
    await evacflow('run', savedScenario(path, '=1+1'), '--csv', path('out.csv'));
    expect(rowsOf(path('out-arcs.csv'))[0]).toMatchObject({ from: "'=1+1", name: `'@road, "high"` });
    expect(rowsOf(path('out-nodes.csv'))[0]).toMatchObject({ node: "'=1+1", at_home: '', departed: '2' });
    expect(rowsOf(path('out-ticks.csv'))[0].commodity).toBe("'+all");
  });

  it('are refused before any is written', async () => {
    const path = scratchFolder();
    const unplaced = await evacflow('run', 'zigzag', '--html', path('page'), '--geojson', path('roads'));
    const twice = await evacflow('run', 'zigzag', '--html', path('page'), '--record', path('page'));
    expect(unplaced).toMatchObject({ status: 2, stderr: expect.stringContaining('needs coordinates') });
    expect(twice).toMatchObject({ status: 2, stderr: expect.stringContaining('would replace') });
    expect(existsSync(path('page'))).toBe(false);
  });
});
