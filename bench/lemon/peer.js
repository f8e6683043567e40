import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, writeFileSync } from 'node:fs';
import { inBench, medianOf, scratchFile } from '../tools.js';

function builtPeer() {
  const program = scratchFile('peer');
  if (existsSync(program)) return program;
  try {
    execFileSync('g++', ['-O3', '-DNDEBUG', '-w', '-o', program, inBench('lemon/peer.cpp')], {
      stdio: 'inherit',
    });
  } catch {
    console.error('The peer needs g++ and LEMON. On Debian: apt-get install g++ liblemon-dev');
    process.exit(2);
  }
  return program;
}

/** LEMON's optimum in the scenario's units, its CPU seconds and its peak bytes. */
export function solveByLemon(algorithm, problem) {
  const [program, file] = [builtPeer(), scratchFile('problem.bin')];
  writeFileSync(file, '');
  for (const chunk of problem.chunks) appendFileSync(file, chunk);
  const result = medianOf(() => JSON.parse(execFileSync(program, [algorithm, file], { encoding: 'utf8' })));
  return { ...result, cost: result.cost / problem.factor };
}
