import { readFileSync } from 'node:fs';

/** A file of this package. This module lies two folders deep, whether as source, compiled or bundled. */
export function packageFile(path: string): URL {
  return new URL(`../../${path}`, import.meta.url);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string }).version;
}
