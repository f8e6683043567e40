import { max, ticks } from 'd3-array';
import { countOf, formatAmount } from '../../model/text.js';
import type { Distribution, StressContent } from '../content.js';
import { html, onResize, svg } from './dom.js';
import { header } from './header.js';
import { axisText, Chart, type Curve } from './panel/chart.js';
import { notesOf, tableOf } from './panel/lists.js';
import { policyColour } from './theme.js';
import { briefText } from './unpacked.js';

const [NAME, WHISKER, AXIS] = [22, 16, 22];

function bandChart({ policies, step, timeUnit }: StressContent): HTMLElement | false {
  const lastTick = policies[0].bands[0].length - 1;
  const bands = policies.flatMap(({ bands: [p5, p25, , p75, p95] }, at): Curve[] => [
    { colour: policyColour(at), style: 'band', lower: p5, values: p95 },
    { colour: policyColour(at), style: 'band', lower: p25, values: p75 },
  ]);
  const medians = policies.map(({ name, bands }, at): Curve => ({
    label: name,
    colour: policyColour(at),
    style: 'line',
    values: bands[2],
  }));
  const reading = html('p', { class: 'aside reading' }, 'Point at the chart to read it.');
  const read = (time: number): void => {
    const at = Math.round(time);
    const each = policies.map(
      ({ name, bands }) =>
        `${name} ${briefText(bands[2][at])} (${briefText(bands[0][at])} to ${briefText(bands[4][at])})`,
    );
    reading.textContent = `By ${briefText(at * step)} ${timeUnit}: ${each.join('; ')}.`;
    chart.point(at);
  };
  const height = innerWidth < 600 ? 230 : 340;
  const chart = new Chart({
    title: 'Arrival curves',
    curves: [...bands, ...medians],
    lastTick,
    tick: step,
    timeUnit,
    height,
    seek: read,
    hovers: true,
  });
  const about = html(
    'p',
    { class: 'aside' },
    'The line is the median. The bands hold the middle 50% and 90% of the runs.',
  );
  return (
    lastTick > 0 && html('section', {}, html('h3', {}, 'Arrivals over time'), about, chart.element, reading)
  );
}

function histograms(
  { unit, from, width: binWidth, rows }: Distribution,
  names: readonly string[],
  width: number,
  rowHeight: number,
): SVGElement[] {
  const bins = rows[0].counts.length;
  // A few bins are given room on both sides, so that they do not turn into slabs.
  const padding = Math.max(0.5, (12 - bins) / 2) * binWidth;
  const [first, last] = [from - padding, from + bins * binWidth + padding];
  const x = (value: number): number => (width * (value - first)) / (last - first);
  const tallest = max(rows, ({ counts }) => max(counts)) || 1;
  const figures = rows.flatMap(({ counts, missing, percentiles: [p5, p50, p95] = [] }, row) => {
    const [top, colour] = [row * rowHeight, policyColour(row)];
    const base = top + rowHeight - WHISKER;
    const bars = counts.flatMap((count, bin) => {
      const height = Math.max(1.5, ((rowHeight - NAME - WHISKER) * count) / tallest);
      const box = {
        x: x(from + bin * binWidth) + 0.5,
        width: Math.max(1, x(first + binWidth) - 1),
        y: base - height,
        height,
      };
      return count > 0
        ? [
            svg(
              'rect',
              { ...box, rx: 1.5, fill: colour, opacity: 0.75 },
              svg('title', {}, countOf(count, 'run')),
            ),
          ]
        : [];
    });
    const remarks = [
      typeof p50 === 'number' && `median ${briefText(p50)} ${unit}`.trim(),
      missing > 0 && `never in ${countOf(missing, 'run')}`,
    ];
    return [
      svg('line', { class: 'axis', x1: 0, x2: width, y1: base, y2: base }),
      ...bars,
      svg('text', { class: 'name', x: 0, y: top + 15, style: `fill:${colour}` }, names[row]),
      svg('text', { x: width, y: top + 15, 'text-anchor': 'end' }, remarks.filter(Boolean).join(' · ')),
      ...(typeof p5 === 'number'
        ? [
            svg('line', {
              x1: x(p5),
              x2: x(p95 ?? last),
              y1: base + 7,
              y2: base + 7,
              stroke: colour,
              'stroke-width': 2,
            }),
          ]
        : []),
      ...(typeof p50 === 'number' ? [svg('circle', { cx: x(p50), cy: base + 7, r: 3.5, fill: colour })] : []),
    ];
  });
  const bottom = rows.length * rowHeight;
  const marks = ticks(first, last, width / 90).filter(
    (value) => value >= 0 && x(value) > 20 && x(value) < width - 20,
  );
  const text = (value: number): string =>
    unit === '' ? axisText(value, last) : `${formatAmount(value)} ${unit}`;
  return [
    ...marks.map((value) => svg('line', { class: 'grid', x1: x(value), x2: x(value), y1: NAME, y2: bottom })),
    ...marks.map((value) =>
      svg('text', { x: x(value), y: bottom + 14, 'text-anchor': 'middle' }, text(value)),
    ),
    ...figures,
  ];
}

function spreadChart(distribution: Distribution, { policies, distributions }: StressContent): HTMLElement {
  const rowHeight = Math.max(
    76,
    Math.min(innerWidth < 600 ? 110 : 220, (distributions.length > 1 ? 150 : 350) / policies.length),
  );
  const plot = svg('svg', {
    height: policies.length * rowHeight + AXIS,
    role: 'img',
    'aria-label': distribution.title,
  });
  const figure = html('figure', { class: 'chart' }, plot);
  onResize(figure, (width) =>
    plot.replaceChildren(
      ...histograms(
        distribution,
        policies.map(({ name }) => name),
        width,
        rowHeight,
      ),
    ),
  );
  const about = html('p', { class: 'aside' }, 'Bars count runs. The line under them spans the middle 90%.');
  return html('section', {}, html('h3', {}, distribution.title), about, figure);
}

/** How the policies fared over many drawn worlds. */
export function showStress(content: StressContent): void {
  const { title, subtitle, policies, distributions, differences, notes } = content;
  const tables = policies.map(({ name, headline, table, notes: own }, at) =>
    html(
      'section',
      {},
      html('h3', { style: `color:${policyColour(at)}` }, name),
      html('p', { class: 'aside' }, headline),
      tableOf(table),
      ...own.map((note) => html('p', { class: 'aside' }, note)),
    ),
  );
  document.body.className = 'stress';
  document.body.append(
    header(title, subtitle),
    html(
      'article',
      {},
      bandChart(content),
      html(
        'div',
        { class: 'spreads' },
        ...distributions.map((distribution) => spreadChart(distribution, content)),
      ),
      ...tables,
      differences.rows.length > 0 &&
        html('section', {}, html('h3', {}, 'Differences, draw by draw'), tableOf(differences)),
      notesOf(notes),
    ),
  );
}
