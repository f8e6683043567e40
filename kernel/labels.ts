// A node's label is a lower bound on the number of steps from it to a deficit.
//
// Invariants:
// - label(x) ≤ label(y) + 1 wherever x has an exit to y, and a deficit has label 0. Labels never fall.
// - A dead node has exits only to nodes that died no later, and none is in deficit. So no push enters or
//   leaves the dead, and they stay dead.
import {
  copyAt,
  flowsAt,
  hubAt,
  hubCount,
  isCopy,
  isHub,
  isInDeficit,
  layerBytes,
  layers,
  vertexCount,
} from './expansion';
import { reach, scratch } from './memory';
import { across, addressOf, DEAD, ENTRY, Entry, entryOf, Hub, NODE, Node, nodeAt, sideOf } from './records';

export const NO_EXIT: usize = 0;
/** Stands for the exit from a hub to the copy that its ring begins with. */
export const BY_RING: usize = 1;

/** The label of those that die in this stage. */
export let dying: i32 = DEAD;

export function endStage(): void {
  dying++;
}

/** Relabels `node`, and returns an exit that then leads one step down: an entry, BY_RING or NO_EXIT. */
export function lowestExit(node: Node): usize {
  const label = node.label;
  let lowest = DEAD;
  let best = NO_EXIT;
  for (let exits = node.exits; exits !== 0; exits &= exits - 1) {
    const entry = entryOf(node, exits);
    const below = across(node, entry).label;
    if (below < label) return changetype<usize>(entry);
    best = select(changetype<usize>(entry), best, below < lowest);
    lowest = min(below, lowest);
  }
  if (isHub(node)) {
    const below = turnRing(changetype<Hub>(node));
    if (below < lowest) best = BY_RING;
    lowest = min(below, lowest);
  }
  node.label = best === NO_EXIT ? dying : lowest + 1;
  return best;
}

/** Turns a hub's ring to the next copy that is lower than the hub, or else to the lowest. Returns its label. */
function turnRing(hub: Hub): i32 {
  const start = hub.ring;
  let lowest = DEAD;
  if (start === 0) return lowest;
  let copy = start;
  do {
    if (nodeAt(copy).label < lowest) {
      lowest = nodeAt(copy).label;
      hub.ring = copy;
    }
    copy = sideOf(copy).next;
  } while (copy !== start && lowest >= hub.label);
  return lowest;
}

/** Labels a node that no exit leads to. */
export function labelAnew(node: Node): void {
  node.label = 0;
  lowestExit(node);
}

/** For demand only: then no older node has an exit into the last layer. */
export function labelLastLayer(): void {
  const start = copyAt(layers - 1, 0);
  const end = flowsAt(layers - 1);
  for (let copy = start; copy < end; copy += NODE) nodeAt(copy).label = dying;
  // Vertices come farthest first, so one pass is enough but for links that take no time and lead no nearer.
  let queued = scratch;
  for (let copy = start; copy < end; copy += NODE) {
    const node = nodeAt(copy);
    if (node.exits === 0) continue;
    labelAnew(node);
    if (node.label < DEAD && hasExitFromEarlier(node)) queued = enqueue(queued, node);
  }
  spread(queued);
}

function hasExitFromEarlier(node: Node): bool {
  const start = copyAt(layers - 1, 0);
  for (let at = node.entries; changetype<Entry>(at).twin !== 0; at += ENTRY) {
    if (
      addressOf(node) + changetype<Entry>(at).step - start < addressOf(node) - start &&
      changetype<Entry>(at).capacity === 0
    )
      return true;
  }
  return false;
}

/** The global relabel: a breadth-first search back from the deficits. Returns about how many steps it took. */
export function makeExact(): i32 {
  for (let layer = 0; layer < layers; layer++) {
    const end = flowsAt(layer);
    for (let copy = copyAt(layer, 0); copy < end; copy += NODE) forget(nodeAt(copy));
  }
  let queued = scratch;
  for (let hub = 0; hub < hubCount; hub++) {
    forget(hubAt(hub));
    if (isInDeficit(hubAt(hub))) queued = lower(hubAt(hub), 0, queued);
  }
  return <i32>((spread(queued) - scratch) / 4) + (layers * vertexCount) / 16;
}

function forget(node: Node): void {
  if (node.label < DEAD) node.label = dying;
}

function enqueue(queued: usize, node: Node): usize {
  reach(queued);
  store<usize>(queued, addressOf(node));
  return queued + 4;
}

function lower(node: Node, label: i32, queued: usize): usize {
  if (node.label <= label) return queued;
  node.label = label;
  return enqueue(queued, node);
}

/** Passes labels back from the nodes in the queue, for as long as that lowers any. Returns the queue's end. */
function spread(queued: usize): usize {
  for (let next = scratch; next < queued; next += 4) {
    const node = nodeAt(load<usize>(next));
    const above = node.label + 1;
    const isAnyNeighbourThere = isHub(node);
    for (let at = node.entries; changetype<Entry>(at).twin !== 0; at += ENTRY) {
      const entry = changetype<Entry>(at);
      const before = nodeAt(addressOf(node) + entry.step);
      if (entry.step === 0) {
        if (node.hub !== 0 && nodeAt(node.hub).label > above && sideOf(addressOf(node)).next !== 0)
          queued = lower(nodeAt(node.hub), above, queued);
      } else if (
        (isCopy(addressOf(before)) || isAnyNeighbourThere) &&
        before.label > above &&
        (before.exits & entry.twin) !== 0
      ) {
        before.label = above;
        queued = enqueue(queued, before);
      }
    }
    if (isHub(node)) queued = spreadToCopies(changetype<Hub>(node), queued);
  }
  return queued;
}

function spreadToCopies(hub: Hub, queued: usize): usize {
  for (let copy = hub.firstCopy; copy !== 0 && copy <= hub.lastCopy; copy += layerBytes) {
    if ((nodeAt(copy).exits & 1) !== 0) queued = lower(nodeAt(copy), hub.label + 1, queued);
  }
  return queued;
}
