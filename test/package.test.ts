import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, it, expect } from 'vitest';

const MINUTES = 60_000;
const root = mkdtempSync(join(tmpdir(), 'evacflow-package-'));
const source = join(root, 'source');
const sh = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

// A copy, because packing builds, and other tests are running the built files.
beforeAll(() => {
  const skipped = new Set(['node_modules', 'dist', '.git', 'test']);
  for (const name of readdirSync('.').filter((each) => !skipped.has(each)))
    cpSync(name, join(source, name), { recursive: true });
  sh(source, 'git', 'init', '-q');
  sh(source, 'git', 'add', '.');
  sh(source, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-qm', 'Copy');
});
afterAll(() => rmSync(root, { recursive: true, force: true }));

const TYPED_USE = `
import { loadScenario, run, type Report } from 'evacflow';
const report: Report = await run(await loadScenario('zigzag'), { policy: 'trf' });
// @ts-expect-error: the types are real, so a key that does not exist is an error.
console.log(report.arrived, report.nothing);
`;

function installAndRun(name, from) {
  const project = join(root, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{"type": "module"}');
  sh(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', from);
  const report = sh(
    project,
    'node_modules/.bin/evacflow',
    'run',
    'kathmandu-gathering',
    '--json',
    '--html',
    'page.html',
  );
  expect(JSON.parse(report)).toMatchObject({ arrived: 27272, check: { verdict: 'optimal' } });
  expect(existsSync(join(project, 'page.html'))).toBe(true);
  return project;
}

it('installs from a packed tarball, with types', { timeout: 5 * MINUTES }, () => {
  symlinkSync(resolve('node_modules'), join(source, 'node_modules'), 'dir');
  sh(source, 'npm', 'pack', '--pack-destination', root);
  const project = installAndRun(
    'packed',
    join(
      root,
      readdirSync(root).find((name) => name.endsWith('.tgz')),
    ),
  );
  writeFileSync(join(project, 'use.ts'), TYPED_USE);
  sh(
    project,
    process.execPath,
    resolve('node_modules/typescript/bin/tsc'),
    '--strict',
    '--skipLibCheck',
    '--module',
    'nodenext',
    'use.ts',
  );
  expect(sh(project, process.execPath, 'use.js')).toMatch(/20.*undefined/);
});

it('installs from a git URL', { timeout: 5 * MINUTES }, () => {
  expect(
    existsSync(
      join(installAndRun('cloned', `git+file://${source}`), 'node_modules/evacflow/dist/index.d.ts'),
    ),
  ).toBe(true);
});
