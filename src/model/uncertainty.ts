import { z } from 'zod';

/** What `stress` draws afresh for each run. */
export const uncertaintySchema = z.strictObject({ demand: z.string().optional() });

export type Uncertainty = z.output<typeof uncertaintySchema>;
