// Running things in processes of their own, and printing what they measured.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A measurement is repeated until there are this many, or until they have taken this many seconds. */
const REPEATS = 5;
const PATIENCE = 20;

const folder = mkdtempSync(join(tmpdir(), 'evacflow-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

export function scratchFile(name) {
  return join(folder, name);
}

export function inBench(path) {
  return fileURLToPath(new URL(path, import.meta.url));
}

export function saveScenario(name, scenario) {
  writeFileSync(scratchFile(`${name}.json`), JSON.stringify(scenario));
  return scratchFile(`${name}.json`);
}

export function node(args, env = {}) {
  return execFileSync(process.execPath, args, {
    encoding: 'utf8',
    maxBuffer: Infinity,
    env: { ...process.env, ...env },
  });
}

/** The median of each number that `measure` returns. Anything else is taken from its first result. */
export function medianOf(measure) {
  const results = [];
  const deadline = performance.now() + 1000 * PATIENCE;
  do results.push(measure());
  while (results.length < REPEATS && performance.now() < deadline);
  const median = (key) => {
    const sorted = results.map((result) => result[key]).sort((a, b) => a - b);
    return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  };
  return Object.fromEntries(
    Object.entries(results[0]).map(([key, first]) => [key, typeof first === 'number' ? median(key) : first]),
  );
}

export function probe(task, file) {
  return medianOf(() => JSON.parse(node([inBench('probe.js'), task, file])));
}

/** The whole command, from the start of Node to its end. */
export function command(...args) {
  const usage = scratchFile('usage.json');
  return medianOf(() => {
    const started = performance.now();
    const output = node(
      ['--import', new URL('usage.js', import.meta.url).href, inBench('../dist/cli/main.js'), ...args],
      { BENCH_USAGE: usage },
    );
    return { output, wall: (performance.now() - started) / 1000, ...JSON.parse(readFileSync(usage, 'utf8')) };
  });
}

export function requireEqual(ours, theirs, what) {
  if (Math.abs(ours - theirs) <= 1e-6 * Math.max(1, Math.abs(theirs))) return;
  throw new Error(`${what}: evacflow has ${ours}, and LEMON ${theirs}`);
}

export const count = (number) => Math.round(number).toLocaleString('en');
export const seconds = (number) => `${number.toFixed(number < 0.1 ? 3 : number < 10 ? 2 : 1)} s`;
export const megabytes = (bytes) => `${count(bytes / 1e6)} MB`;
export const times = (ratio) => `${ratio.toFixed(1)}×`;

/** Prints a Markdown table, each row as soon as it is known. */
export async function table(title, header, rows) {
  const line = (cells) => console.log(`| ${cells.join(' | ')} |`);
  console.log(`\n## ${title}\n`);
  line(header);
  line(header.map(() => '---'));
  for await (const row of rows) line(row);
}
