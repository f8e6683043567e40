import { execFileSync } from 'node:child_process';

// Tests of the command line run the built files, so those must match the source.
export default function build() {
  execFileSync(process.execPath, ['scripts/build.js', '--no-types'], { stdio: 'inherit' });
}
