// Remakes the README's picture. Run it after `npm run build`.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchChromium } from './chromium.js';

/** The bridge has closed, and the town is still half full. */
const TICK = 50;

const browser = await launchChromium();
const folder = mkdtempSync(join(tmpdir(), 'evacflow-picture-'));
try {
  const html = join(folder, 'town.html');
  execFileSync(process.execPath, ['dist/cli/main.js', 'run', 'coastal-town', '--html', html]);
  const page = await browser.newPage({ viewport: { width: 1360, height: 744 } });
  await page.goto(`${pathToFileURL(html).href}#tick=${TICK}`);
  await page.waitForSelector(`.map[data-tick="${TICK}"]`);
  await page.screenshot({ path: 'docs/coastal-town.png' });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
