import type { Observable } from 'rxjs';
import { formatAmount } from '../../model/text.js';
import { html, icon, iconButton } from './dom.js';
import { eventsOf, violationsOf, type Moment } from './moments.js';
import { SPEEDS, type Player } from './player.js';
import type { Run } from './unpacked.js';

/** Marks of a kind that would cover each other are one mark. */
const MARK_SLOTS = 120;

function marksOf(player: Player, runs: readonly Run[]): HTMLElement[] {
  const slots = new Map<string, { moment: Moment; pane: number; count: number }>();
  runs.forEach((run, pane) => {
    for (const moment of [...eventsOf(run), ...violationsOf(run)]) {
      const key = `${moment.kind} ${Math.round((MARK_SLOTS * moment.tick) / (player.lastTick || 1))}`;
      const slot = slots.get(key) ?? { moment, pane, count: 0 };
      slots.set(key, { ...slot, count: slot.count + (slot.pane === pane ? 1 : 0) });
    }
  });
  return [...slots.values()].map(({ moment, pane, count }) => {
    const title = `${moment.value}: ${moment.label}${count > 1 ? `, and ${count - 1} more` : ''}`;
    return html('button', {
      type: 'button',
      class: `mark ${moment.kind}`,
      style: `left:${(100 * moment.tick) / (player.lastTick || 1)}%`,
      title,
      'aria-label': title,
      click: () => player.goTo(moment, pane),
    });
  });
}

function timeline(player: Player, clock: Run, shown: Observable<readonly Run[]>): HTMLElement {
  const scrubber = html('input', {
    type: 'range',
    min: 0,
    max: player.lastTick,
    'aria-label': 'Tick',
    input: () => player.seek(scrubber.valueAsNumber),
  });
  const marks = html('div', { class: 'marks' });
  shown.subscribe((runs) => marks.replaceChildren(...marksOf(player, runs)));
  player.tick.subscribe((tick) => {
    scrubber.valueAsNumber = tick;
    scrubber.setAttribute('aria-valuetext', `${clock.timeText(tick)}, tick ${tick}`);
    scrubber.style.setProperty('--done', String(tick / (player.lastTick || 1)));
  });
  return html('div', { class: 'timeline' }, marks, scrubber);
}

/** The bar that plays, steps and scrubs. `clock` is any run: they all tell the time alike. */
export function transport(player: Player, clock: Run, shown: Observable<readonly Run[]>): HTMLElement {
  const play = html('button', { type: 'button', class: 'tool primary', click: () => player.toggle() });
  player.playing.subscribe((playing) => {
    play.replaceChildren(icon(playing ? 'pause' : 'play'));
    play.setAttribute('aria-label', playing ? 'Pause' : 'Play');
    play.title = `${playing ? 'Pause' : 'Play'} (Space)`;
  });
  const [time, count] = [html('strong', { 'data-figure': 'time' }), html('span', { 'data-figure': 'tick' })];
  player.tick.subscribe((tick) => {
    time.textContent = clock.timeText(tick);
    count.textContent = formatAmount(tick);
  });
  const speed = html(
    'select',
    { 'aria-label': 'Speed', title: 'Speed (↑ and ↓)', change: () => player.speed.next(Number(speed.value)) },
    ...SPEEDS.map((each) => html('option', { value: each }, `${each}×`)),
  );
  player.speed.subscribe((each) => (speed.value = String(each)));
  return html(
    'footer',
    { class: 'transport' },
    html(
      'div',
      { class: 'buttons' },
      iconButton('start', 'To the start', () => player.seek(0), 'Home'),
      iconButton('back', 'Step back', () => player.step(-1), '←'),
      play,
      iconButton('forward', 'Step forward', () => player.step(1), '→'),
      iconButton('end', 'To the end', () => player.seek(player.lastTick), 'End'),
    ),
    html(
      'div',
      { class: 'clock' },
      time,
      html('small', {}, 'tick ', count, ` of ${formatAmount(player.lastTick)}`),
    ),
    timeline(player, clock, shown),
    speed,
  );
}
