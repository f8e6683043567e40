import { z } from 'zod';

const columns = z.record(z.string(), z.string());

/** `network:` in a scenario file. */
export const networkFileSchema = z.strictObject({
  file: z.string().min(1),
  nodes: z.string().min(1).optional(),
  format: z.string().optional(),
  encoding: z.string().optional(),
  columns: columns.optional(),
  units: z.strictObject({ transit: z.string().optional(), capacity: z.string().optional() }).optional(),
});

/** A table in place of a list of sources, sinks or nodes. */
export const tableFileSchema = z.strictObject({
  file: z.string().min(1),
  encoding: z.string().optional(),
  columns: columns.optional(),
});
