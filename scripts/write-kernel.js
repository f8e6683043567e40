// Compiles kernel/ to WebAssembly, and stores it in a source file so that building needs no such compiler.
// `--check` only says whether that file is up to date. `--names` keeps the functions' names, for a profiler.
import { readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';

const TARGET = 'src/solvers/kernel-code.ts';
const OPTIONS = [
  '--runtime',
  'stub',
  '--optimizeLevel',
  '3',
  '--shrinkLevel',
  '0',
  '--noAssert',
  '--use',
  'abort=',
];

// V8 does not inline WebAssembly, and the kernel is written in small functions.
const inlining = { afterCompile: () => binaryen.setAlwaysInlineMaxSize(150) };

const flags = process.argv.includes('--names') ? ['--debug'] : [];
let binary;
const { error, stderr } = await asc.main(
  ['kernel/index.ts', '--outFile', 'kernel.wasm', ...OPTIONS, ...flags],
  {
    transforms: [inlining],
    writeFile: (_, contents) => void (binary = contents),
  },
);
if (error) throw new Error(stderr.toString());

const lines = Buffer.from(binary)
  .toString('base64')
  .match(/.{1,108}/g);
const source = `// Written by \`npm run kernel\` from kernel/*.ts. Do not edit.
export const KERNEL_CODE: string = \`
${lines.join('\n')}\`;
`;
if (!process.argv.includes('--check')) writeFileSync(TARGET, source);
else if (readFileSync(TARGET, 'utf8') !== source) throw new Error(`${TARGET} is out of date: npm run kernel`);
