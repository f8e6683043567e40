import { Piscina } from 'piscina';
import { InputError } from '../../model/errors.js';
import { batchesOf, type Batch, type Row } from './study.js';
import type { Answer, Task } from './thread.js';

/** Batches are small enough for the threads to end together, and large enough that messages cost little. */
const BATCHES_PER_THREAD = 50;
const LARGEST_BATCH = 100;

export class Threads {
  private readonly pool: Piscina<Task, Answer>;

  /** Only `trusted` threads load the policy files that a brief names. */
  constructor(
    readonly count: number,
    private readonly trusted: boolean,
  ) {
    const filename = new URL('./thread.js', import.meta.url).href;
    this.pool = new Piscina({ filename, minThreads: count, maxThreads: count });
  }

  async play(
    study: string,
    { first, count }: Batch,
    briefOf: () => Promise<string> | string,
  ): Promise<Row[]> {
    const task = { study, first, count, trusted: this.trusted };
    let answer = await this.pool.run(task);
    while (answer === 'needs the brief') answer = await this.pool.run({ ...task, brief: await briefOf() });
    if ('rows' in answer) return answer.rows;
    throw new InputError(answer.refused.reason, answer.refused.place, answer.refused.file);
  }

  async playAll(brief: string, runs: number, take: (rows: readonly Row[]) => void): Promise<void> {
    const size = Math.min(LARGEST_BATCH, Math.ceil(runs / (this.count * BATCHES_PER_THREAD)));
    const batches = batchesOf(runs, size).values();
    const lane = async (): Promise<void> => {
      for (const batch of batches) take(await this.play('local', batch, () => brief));
    };
    await Promise.all(Array.from({ length: this.count }, lane));
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
