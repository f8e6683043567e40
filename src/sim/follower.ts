import { groupBy, type Groups } from '../model/graph.js';
import type { Orders, Schedule } from '../model/orders.js';
import type { Policy, State } from './policy.js';

const rowsByFirstTick = new WeakMap<Schedule, Groups>();

/** Walks a finished schedule tick by tick, at a cost in proportion to the rows in force. */
export class ScheduleCursor {
  /** The rows in force are the first `count` of these. */
  readonly rows: Int32Array;
  count = 0;
  private readonly starting: Groups;

  constructor(private readonly schedule: Schedule) {
    this.starting =
      rowsByFirstTick.get(schedule) ?? groupBy(schedule.first, schedule.end + 1, schedule.count);
    rowsByFirstTick.set(schedule, this.starting);
    this.rows = new Int32Array(schedule.count);
  }

  /** Call with each tick in turn, from 0. */
  advanceTo(tick: number): void {
    const { rows, schedule } = this;
    const { start, items } = this.starting;
    const { last } = schedule;
    let count = 0;
    for (let at = 0, before = this.count; at < before; at++) {
      // Without a branch, as rows end at random.
      const row = rows[at];
      rows[count] = row;
      count += (tick - 1 - last[row]) >>> 31;
    }
    if (tick <= schedule.end)
      for (let at = start[tick]; at < start[tick + 1]; at++) rows[count++] = items[at];
    this.count = count;
  }
}

/** Gives a schedule's orders exactly as written, whatever the state. The simulator says if they hold. */
export class Follower implements Policy {
  readonly reactive = false;
  readonly busyUntil: number;
  private readonly cursor: ScheduleCursor;

  constructor(private readonly schedule: Schedule) {
    this.cursor = new ScheduleCursor(schedule);
    this.busyUntil = schedule.end;
  }

  decide({ tick }: State, orders: Orders): void {
    const { cursor } = this;
    const { target, commodity, place, amount } = this.schedule;
    cursor.advanceTo(tick);
    const { rows, count } = cursor;
    const start = orders.extend(count);
    const { target: targets, commodity: commodities, place: places, amount: amounts } = orders;
    for (let at = 0; at < count; at++) {
      const row = rows[at];
      targets[start + at] = target[row];
      commodities[start + at] = commodity[row];
      places[start + at] = place[row];
      amounts[start + at] = amount[row];
    }
  }

  unplayed(horizon: number): { tick: number; arc: number; amount: number }[] {
    const { count, first, last, target, amount } = this.schedule;
    const byArc = new Map<number, { tick: number; arc: number; amount: number }>();
    for (let row = 0; row < count; row++) {
      if (target[row] < 0 || last[row] <= horizon || amount[row] === 0) continue;
      const tick = Math.max(first[row], horizon + 1);
      const known = byArc.get(target[row]);
      if (known?.tick === tick) known.amount += amount[row];
      else if (!known || tick < known.tick)
        byArc.set(target[row], { tick, arc: target[row], amount: amount[row] });
    }
    return [...byArc.values()].sort((a, b) => a.tick - b.tick);
  }
}
