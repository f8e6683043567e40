import { asyncScheduler, combineLatest, skip, throttleTime, type BehaviorSubject } from 'rxjs';
import type { Player } from './player.js';
import type { Run } from './unpacked.js';

/** Browsers refuse a page that rewrites its address too often. */
const THROTTLE_MS = 400;

/** Keeps the tick, the selection and the runs shown in the address, so that a link opens on the same picture. */
export function bindAddress(
  player: Player,
  runs: readonly Run[],
  shown: BehaviorSubject<readonly number[]>,
): void {
  const read = (): void => {
    const given = new URLSearchParams(location.hash.slice(1));
    const whole = (key: string): number | undefined =>
      /^\d+$/.test(given.get(key) ?? '') ? Number(given.get(key)) : undefined;
    const picks = given.get('runs')?.split('-').map(Number) ?? [];
    if (picks.length === shown.value.length && picks.every((pick) => runs[pick])) shown.next(picks);
    const pane = Math.min(whole('pane') ?? 0, shown.value.length - 1);
    const { scene, arcs } = runs[shown.value[pane]];
    const [arc, node] = [whole('arc') ?? -1, whole('node') ?? -1];
    if (arcs.includes(arc)) player.goTo({ target: { kind: 'arc', index: arc } }, pane);
    else if (scene.nodes[node]) player.goTo({ target: { kind: 'node', index: node } }, pane);
    else player.selection.next(undefined);
    player.seek(whole('tick') ?? 0);
  };
  const write = (): void => {
    const selection = player.selection.value;
    const parts = [`tick=${player.now}`];
    if (runs.length > 2) parts.push(`runs=${shown.value.join('-')}`);
    if (selection) parts.push(`${selection.kind}=${selection.index}`);
    if (selection?.pane) parts.push(`pane=${selection.pane}`);
    try {
      history.replaceState(null, '', `#${parts.join('&')}`);
    } catch {
      // A sandboxed frame has no address of its own to keep.
    }
  };
  read();
  addEventListener('hashchange', read);
  combineLatest([player.tick, player.selection, shown])
    .pipe(skip(1), throttleTime(THROTTLE_MS, asyncScheduler, { leading: true, trailing: true }))
    .subscribe(write);
}
