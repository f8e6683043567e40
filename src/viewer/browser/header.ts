import { html } from './dom.js';

export function header(
  title: string,
  subtitle: string,
  badge?: HTMLElement | false,
  tool?: HTMLElement,
): HTMLElement {
  const names = html('div', { class: 'names' }, html('h1', { title }, title), badge, html('p', {}, subtitle));
  return html('header', {}, names, tool, html('span', { class: 'brand' }, 'evacflow'));
}
