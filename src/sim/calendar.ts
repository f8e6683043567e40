import { Orders } from '../model/orders.js';
import type { Convoy } from './policy.js';

/** Everything that is on an arc, filed under the tick in which it reaches the end. */
export class Calendar {
  /** How many entries are still to arrive. */
  pending = 0;
  private readonly pages: (Orders | undefined)[] = [];
  private readonly spare: Orders[] = [];

  /** A page's `target` is the arc, and its `place` the one at the arc's end. */
  add(due: number, arc: number, commodity: number, place: number, amount: number): void {
    (this.pages[due] ??= this.spare.pop() ?? new Orders()).add(arc, commodity, place, amount);
    this.pending++;
  }

  /** The page of `tick`, which stays good until it is handed back to `recycle`. */
  take(tick: number): Orders {
    const page = this.pages[tick] ?? this.spare.pop() ?? new Orders();
    this.pages[tick] = undefined;
    this.pending -= page.count;
    return page;
  }

  recycle(page: Orders): void {
    page.count = 0;
    this.spare.push(page);
  }

  convoys(placeCount: number): Convoy[] {
    return this.pages.flatMap((page, due) =>
      page
        ? Array.from({ length: page.count }, (_, row) => ({
            due,
            arc: page.target[row],
            slot: page.commodity[row] * placeCount + page.place[row],
            amount: page.amount[row],
          }))
        : [],
    );
  }
}
