import { InputError } from '../../model/errors.js';
import type { Arc, NodeEntry } from '../../model/scenario.js';
import { readRate, readTime, type TimeUnit } from '../../model/units.js';
import type { Assumptions } from '../assumptions.js';
import { readAmount, readNumber } from '../numbers.js';
import { forEachLine } from '../text-file.js';

export function parseTntp(
  text: string,
  nodeText: string,
  unit: TimeUnit,
  assumptions: Assumptions,
): { arcs: Arc[]; nodes: NodeEntry[] } {
  const arcs: Arc[] = [];
  const nodes = new Map<string, NodeEntry>();
  forEachLine(nodeText, (line) => {
    const [id, x, y] = line.trim().split(/[\s;]+/);
    if (/^\d/.test(id)) nodes.set(id, { id, x: readNumber(x, 'x'), y: readNumber(y, 'y') });
  });
  const firstThrough = Number(/<FIRST THRU NODE>\s*(\d+)/.exec(text)?.[1] ?? 0);
  forEachLine(text, (line) => {
    if (/^\s*[<~]/.test(line)) return;
    const [from, to, capacity, , time] = line.trim().split(/[\s;]+/);
    arcs.push({
      from,
      to,
      capacity: readRate(`${readAmount(capacity, 'capacity')}/h`, unit, 'capacity'),
      transit: readTime(`${readAmount(time, 'time')} min`, unit, 'time'),
    });
    for (const id of [from, to])
      if (Number(id) < firstThrough) nodes.set(id, { ...nodes.get(id), id, through: false });
  });
  if (arcs.length === 0) throw new InputError('has no links');
  assumptions.note('TNTP states no units: times were read as min, and capacities as /h.');
  return { arcs, nodes: [...nodes.values()] };
}
