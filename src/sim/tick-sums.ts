/** Sums by index that are wiped every tick, at a cost in proportion to the indices used. */
export class TickSums {
  readonly values: Float64Array;
  readonly touched: Int32Array;
  count = 0;
  private readonly seen: Uint8Array;

  constructor(size: number) {
    this.values = new Float64Array(size);
    this.touched = new Int32Array(size);
    this.seen = new Uint8Array(size);
  }

  add(index: number, amount: number): void {
    if (this.seen[index] === 0) {
      this.seen[index] = 1;
      this.touched[this.count++] = index;
    }
    this.values[index] += amount;
  }

  clear(): void {
    for (let at = 0; at < this.count; at++) {
      this.values[this.touched[at]] = 0;
      this.seen[this.touched[at]] = 0;
    }
    this.count = 0;
  }

  /** Wipes only the sums of at most `least`. */
  dropUpTo(least: number): void {
    let kept = 0;
    for (let at = 0; at < this.count; at++) {
      const index = this.touched[at];
      if (this.values[index] > least) {
        this.touched[kept++] = index;
      } else {
        this.values[index] = 0;
        this.seen[index] = 0;
      }
    }
    this.count = kept;
  }
}
