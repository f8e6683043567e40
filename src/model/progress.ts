let listener: ((done: number | undefined) => void) | undefined;

/** Long solves call this now and then, with the share of the work done if they know it. */
export function reportProgress(done?: number): void {
  listener?.(done);
}

/** Runs `work`, and passes on what its solves report. Only for display: runs that overlap share one listener. */
export async function hearingProgress<Result>(
  hear: typeof listener,
  work: () => Promise<Result>,
): Promise<Result> {
  listener = hear;
  try {
    return await work();
  } finally {
    if (listener === hear) listener = undefined;
  }
}
