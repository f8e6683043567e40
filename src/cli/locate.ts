import type { Argv } from 'yargs';
import { blamingFile } from '../model/errors.js';
import { CHECK_FLAGS, checkingOptions, CLOCK_FLAGS, clockOptions, JSON_FLAG, withScenario } from './flags.js';
import { OUTPUT_FLAGS, outputsOf } from './outputs.js';
import { withProgress } from './progress.js';
import { printJson, printLines } from './terminal.js';

const FLAGS = {
  method: {
    choices: ['naive', 'big-m', 'epsilon'],
    requiresArg: true,
    describe: 'How to find the placement [default: naive while there are few]',
  },
  policy: {
    type: 'string',
    requiresArg: true,
    describe: 'Who evacuates past the facilities [default: one that is exact]',
  },
  ...CLOCK_FLAGS,
  ...CHECK_FLAGS,
  ...OUTPUT_FLAGS,
  ...JSON_FLAG,
} as const;

export function addLocate(yargs: Argv): Argv {
  return yargs.command(
    'locate <scenario>',
    'Place facilities on roads at the least loss, and play the result',
    (command) => withScenario(command).options(FLAGS),
    async (flags) => {
      const [{ loadScenario }, { executeLocated }, { summaryLines }] = await Promise.all([
        import('../io/load-scenario.js'),
        import('../run/locate.js'),
        import('./summary.js'),
      ]);
      const scenario = await loadScenario(flags.scenario);
      const outputs = await outputsOf(flags, scenario);
      const execution = await withProgress((onProgress) =>
        blamingFile(flags.scenario, () =>
          executeLocated(scenario, {
            method: flags.method,
            policy: flags.policy,
            ...clockOptions(flags),
            ...checkingOptions(flags),
            onProgress,
            onFrame: outputs?.onFrame,
          }),
        ),
      );
      const { report } = execution;
      if (flags.json) printJson(report);
      else printLines(await summaryLines(report, flags.scenario));
      await outputs?.save(execution);
      if (report.check.verdict === 'failed') process.exitCode = 1;
    },
  );
}
