import type { Content } from '../content.js';
import { showReplay } from './replay.js';
import { showStress } from './stress.js';
import { bytesOf } from './unpacked.js';

/** In base64. The build fills it in. */
declare const PAGE_FONT: string;

async function start(): Promise<void> {
  // Canvas text is measured once, so the font must be there first. Without it the system's will do.
  const font = new FontFace('Evacflow Inter', bytesOf(PAGE_FONT), { weight: '100 900' });
  await font.load().then((loaded) => document.fonts.add(loaded), console.warn);
  const content = JSON.parse(document.getElementById('content')?.textContent ?? '') as Content;
  if (content.kind === 'stress') showStress(content);
  else showReplay(content);
}

void start();
