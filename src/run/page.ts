import { packRecording } from '../io/recording-file.js';
import type { PageHeader, ReplayContent } from '../viewer/content.js';
import { documentOf } from '../viewer/document.js';
import { placementOf } from './page-ground.js';
import { storyOf } from './page-story.js';
import type { RecordedRun } from './replay-record.js';

/** The page of one run, or of several on the same roads. `title` stands in for a scenario without a name. */
export function replayPage(
  runs: readonly RecordedRun[],
  title: string,
  comparison: Pick<ReplayContent, 'table' | 'notes'> = {},
): string {
  const { ground, apply } = placementOf(runs[0].header.scene);
  return documentOf({
    kind: 'replay',
    title: runs[0].header.report.scenario ?? title,
    runs: runs.map((run) => {
      const header: PageHeader = { scene: apply(run.header.scene), ground, story: storyOf(run.header) };
      return packRecording(run.withHeader(header).toBytes()).toString('base64');
    }),
    ...comparison,
  });
}
