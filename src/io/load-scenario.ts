import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { blamingFile, InputError } from '../model/errors.js';
import { normalise, parseDocument } from '../model/normalise.js';
import type { Scenario } from '../model/scenario.js';
import type { ScenarioDocument } from '../model/schema.js';
import { didYouMean } from '../model/text.js';
import { Assumptions } from './assumptions.js';
import { bundledScenarios } from './bundled.js';
import { parseDimacs } from './dimacs.js';
import { decodeDocument } from './document.js';
import { parseTntp } from './network/tntp.js';
import { decodeText, openFile, peekText, readText } from './text-file.js';
import { parseZet } from './zet.js';

async function findScenario(name: string): Promise<string> {
  if (existsSync(name)) return name;
  const bundled = await bundledScenarios();
  const path = bundled.get(name);
  if (path) return path;
  const hint = didYouMean(name, bundled.keys()) || ` Those are: ${[...bundled.keys()].join(', ')}.`;
  throw new InputError(`is neither a file nor a bundled scenario.${hint}`, undefined, name);
}

async function readScenarioFile(path: string, assumptions: Assumptions): Promise<ScenarioDocument> {
  const file = await openFile(path);
  if (/^p\s+max\s/m.test(peekText(file))) return parseDimacs(await decodeText(file), assumptions);
  if (/\.dat$/.test(path)) return parseZet(await decodeText(file), assumptions);
  const document = parseDocument(await decodeDocument(file, { assumptions }));
  const { network, ...rest } = document;
  if (!network || document.arcs) return document;
  const beside = (name: string): string => (isAbsolute(name) ? name : join(dirname(path), name));
  const [links, places] = [
    await readText(beside(network.file)),
    network.nodes ? await readText(beside(network.nodes)) : '',
  ];
  const read = await blamingFile(beside(network.file), () =>
    parseTntp(links, places, document.timeUnit ?? 'min', assumptions),
  );
  const nodes = new Map(read.nodes.map((node) => [node.id, node]));
  if (Array.isArray(rest.nodes))
    for (const node of rest.nodes) nodes.set(node.id, { ...nodes.get(node.id), ...node });
  return { ...rest, arcs: read.arcs, nodes: [...nodes.values()] };
}

/** Reads a scenario file and the files that it names, or a bundled scenario by its name. */
export async function loadScenario(pathOrBundledName: string): Promise<Scenario> {
  const path = await findScenario(pathOrBundledName);
  return blamingFile(path, async () => {
    const assumptions = new Assumptions();
    const document = await readScenarioFile(path, assumptions);
    return normalise({ ...document, assumptions: [...(document.assumptions ?? []), ...assumptions.list()] });
  });
}
