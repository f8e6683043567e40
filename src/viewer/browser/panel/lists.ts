import { formatAmount } from '../../../model/text.js';
import type { Entry, Section, Story, Table } from '../../content.js';
import { html } from '../dom.js';

const FIRST_SHOWN = 5;

export function entryRow(entry: Entry, go: (entry: Entry) => void): HTMLElement {
  const parts = [html('span', {}, entry.label), html('b', {}, entry.value)];
  const disabled = entry.target || entry.tick !== undefined ? undefined : '';
  return html('li', {}, html('button', { type: 'button', disabled, click: () => go(entry) }, ...parts));
}

/** A titled list that shows its first few lines, and the rest on request. */
export function listOf(
  { title, entries, count = entries.length }: Section,
  go: (entry: Entry) => void,
): HTMLElement | undefined {
  if (entries.length === 0) return undefined;
  const first = entries.length > FIRST_SHOWN + 1 ? FIRST_SHOWN : entries.length;
  const list = html(
    'ul',
    { class: 'entries' },
    ...entries.slice(0, first).map((entry) => entryRow(entry, go)),
  );
  const showAll = (): void => {
    list.append(...entries.slice(first).map((entry) => entryRow(entry, go)));
    more.replaceWith(
      count > entries.length
        ? html(
            'p',
            { class: 'aside' },
            `The first ${formatAmount(entries.length)} of ${formatAmount(count)}.`,
          )
        : '',
    );
  };
  const more = html(
    'button',
    { type: 'button', class: 'more', click: showAll },
    `and ${formatAmount(count - first)} more`,
  );
  return html('section', {}, html('h2', {}, title), list, first < entries.length && more);
}

export function verdictBadge(verdict: Story['verdict']): HTMLElement {
  return html('span', { class: `badge ${verdict}`, 'data-figure': 'verdict' }, verdict);
}

export function verdictOf({ verdict, outcome, verdictLines }: Story): HTMLElement {
  const [headline, ...details] = outcome.split(/(?<=\.) /);
  const [when, counts] = headline.split(/(?<=:) /);
  return html(
    'div',
    { class: `verdict ${verdict}` },
    html('p', { class: 'outcome' }, when, ' ', html('span', {}, counts)),
    ...verdictLines.map((line) => html('p', {}, line)),
    details.length > 0 && html('div', { class: 'aside' }, details.join(' ')),
  );
}

export function notesOf(notes: readonly string[]): HTMLElement | undefined {
  if (notes.length === 0) return undefined;
  return html(
    'section',
    {},
    html('h2', {}, 'Notes'),
    ...notes.map((note) => html('p', { class: 'aside' }, note)),
  );
}

/** The first cell of each row is its heading. */
export function tableOf({ head, rows }: Table): HTMLElement {
  const heads = html('tr', {}, ...head.map((text) => html('th', { scope: 'col' }, text)));
  const body = rows.map(([name, ...cells]) =>
    html(
      'tr',
      {},
      html('th', { scope: 'row' }, name),
      ...cells.map((text) => html('td', {}, text.replace('≤ ', '≤\u00a0'))),
    ),
  );
  return html('div', { class: 'figures' }, html('table', {}, heads, ...body));
}
