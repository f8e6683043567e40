import type { Argv } from 'yargs';
import { blamingFile } from '../model/errors.js';
import type { Scenario } from '../model/scenario.js';
import type { Execution } from '../run/execute.js';
import {
  CHECK_FLAGS,
  checkingOptions,
  CLOCK_FLAGS,
  clockOptions,
  contraflowOption,
  JSON_FLAG,
  withScenario,
} from './flags.js';
import { OUTPUT_FLAGS, outputsOf } from './outputs.js';
import { withProgress } from './progress.js';
import { printJson, printLines } from './terminal.js';

const FLAGS = {
  objective: {
    choices: ['arrivals', 'earliest-arrival', 'sheltered', 'lexicographic', 'priority'],
    requiresArg: true,
    describe: 'What the plan is meant to be best at [default: arrivals]',
  },
  ...CLOCK_FLAGS,
  quickest: { type: 'boolean', describe: 'Ignore the horizon, and judge the plan by when it clears' },
  contraflow: { type: 'string', describe: 'Compare with plans that turn lanes: anti-parallel or oriented' },
  ...CHECK_FLAGS,
  ...OUTPUT_FLAGS,
  ...JSON_FLAG,
} as const;

/** For `run --plan`. Call it before the run, so that a file that cannot be written wastes none. */
export async function planSaver(
  path: string | undefined,
  scenario: string,
): Promise<((execution: Execution, given: Scenario) => Promise<void>) | undefined> {
  if (path === undefined) return undefined;
  const [{ requirePlanFile, writePlan }, { planOf }] = await Promise.all([
    import('../io/plan-file.js'),
    import('../run/verify/plan-of.js'),
  ]);
  await requirePlanFile(path, scenario);
  return (execution, given) => writePlan(path, planOf(execution, given));
}

export function addVerify(yargs: Argv): Argv {
  return yargs.command(
    'verify <scenario> <plan>',
    'Play a plan from any source, and judge it',
    (command) =>
      withScenario(command)
        .positional('plan', { type: 'string', demandOption: true, describe: 'A plan, as JSON or CSV' })
        .options(FLAGS),
    async (flags) => {
      const [{ loadScenario }, { executePlan }, { summaryLines }] = await Promise.all([
        import('../io/load-scenario.js'),
        import('../run/verify.js'),
        import('./summary.js'),
      ]);
      const scenario = await loadScenario(flags.scenario);
      const outputs = await outputsOf(flags, scenario);
      const execution = await withProgress((onProgress) =>
        blamingFile(flags.scenario, () =>
          executePlan(scenario, flags.plan, {
            objective: flags.objective,
            quickest: flags.quickest,
            contraflow: contraflowOption(flags.contraflow),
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
