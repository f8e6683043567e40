import type { Argv } from 'yargs';
import { blamingFile } from '../model/errors.js';
import {
  CHECK_FLAGS,
  checkingOptions,
  CLOCK_FLAGS,
  clockOptions,
  JSON_FLAG,
  PLANNING_FLAGS,
  planningOptions,
  withScenario,
} from './flags.js';
import { OUTPUT_FLAGS, outputsOf } from './outputs.js';
import { withProgress } from './progress.js';
import { printJson, printLines } from './terminal.js';
import { planSaver } from './verify.js';

const FLAGS = {
  policy: {
    type: 'string',
    requiresArg: true,
    describe: 'A name from "evacflow policies", or ./mine.js [default: eaf]',
  },
  ...CLOCK_FLAGS,
  ...PLANNING_FLAGS,
  ...CHECK_FLAGS,
  plan: { type: 'string', requiresArg: true, describe: 'Write the plan to this file, for verify' },
  ...OUTPUT_FLAGS,
  ...JSON_FLAG,
} as const;

export function addRun(yargs: Argv): Argv {
  return yargs.command(
    'run <scenario>',
    'Plan an evacuation, play it, and prove how good it was',
    (command) => withScenario(command).options(FLAGS),
    async (flags) => {
      const [{ loadScenario }, { prepare }, { execute }, { summaryLines }] = await Promise.all([
        import('../io/load-scenario.js'),
        import('../run/prepare.js'),
        import('../run/execute.js'),
        import('./summary.js'),
      ]);
      const scenario = await loadScenario(flags.scenario);
      const outputs = await outputsOf(flags, scenario);
      const savePlan = await planSaver(flags.plan, flags.scenario);
      const execution = await withProgress((onProgress) =>
        blamingFile(flags.scenario, async () => {
          const options = {
            policy: flags.policy,
            ...clockOptions(flags),
            ...planningOptions(flags),
            ...checkingOptions(flags),
            onProgress,
            onFrame: outputs?.onFrame,
          };
          return execute(await prepare(scenario, options), options);
        }),
      );
      await savePlan?.(execution, scenario);
      const { report } = execution;
      if (flags.json) printJson(report);
      else printLines(await summaryLines(report, flags.scenario));
      await outputs?.save(execution);
      if (report.check.verdict === 'failed') process.exitCode = 1;
    },
  );
}
