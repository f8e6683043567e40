// Loaded into a command with `node --import`, this reports the command's use of the machine as it ends.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

/** On Linux, maxRSS may still be the parent's, whereas VmHWM starts afresh. */
export function peakBytes() {
  if (!existsSync('/proc/self/status')) return 1024 * process.resourceUsage().maxRSS;
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
}

if (process.env.BENCH_USAGE && isMainThread) {
  process.on('exit', () => {
    const { user, system } = process.cpuUsage();
    writeFileSync(
      process.env.BENCH_USAGE,
      JSON.stringify({ seconds: (user + system) / 1e6, bytes: peakBytes() }),
    );
  });
}
