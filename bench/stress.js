// Times 1,000 runs of a stress study on one thread and on two. Run `npm run build` first.
import { execFileSync } from 'node:child_process';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { fileURLToPath } from 'node:url';

const MAIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const STUDY =
  'stress kathmandu-flood-938 --policy trf --runs 1000 --seed 1 --demand uniform:0.5 --check none --json';
const REPEATS = 3;

function time(workers) {
  const started = performance.now();
  const report = execFileSync(process.execPath, [MAIN, ...STUDY.split(' '), '--workers', String(workers)], {
    encoding: 'utf8',
  });
  return { seconds: (performance.now() - started) / 1000, report };
}

console.log(`evacflow ${STUDY}`);
console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, load ${loadavg()[0].toFixed(1)}, Node ${process.version}`,
);

// The two take turns, so that a busy spell on the machine hits both.
const rounds = Array.from({ length: REPEATS }, () => [time(1), time(2)]);
const [one, two] = [0, 1].map((at) => Math.min(...rounds.map((round) => round[at].seconds)));
console.log(`Best of ${REPEATS}, wall time of the whole command:`);
console.log(`  1 thread   ${one.toFixed(1)} s`);
console.log(`  2 threads  ${two.toFixed(1)} s, ${(one / two).toFixed(2)} times as fast`);
if (new Set(rounds.flat().map(({ report }) => report)).size > 1) throw new Error('the reports differ');
