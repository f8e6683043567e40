// Text on the map. A label is left out where it would cover another, so the order of asking is their rank.
import { COLOUR, font } from '../theme.js';
import type { Line } from './line.js';
import { drawText, type Pen } from './pen.js';
import type { Sheet } from './sheet.js';

const LONGEST = 28;
/** Roads are kept clear of labels by squares of this size. */
const CELL = 8;

type Box = readonly [left: number, top: number, right: number, bottom: number];

export interface Phrase {
  readonly text: string;
  readonly colour: string;
  readonly weight?: number;
  /** The longest that it gets, so that the label does not move as its number changes. */
  readonly widest?: string;
}

function shortened(text: string): string {
  return text.length > LONGEST ? `${text.slice(0, LONGEST - 1)}…` : text;
}

/** By square of the screen: how much it matters that the roads there stay in sight. */
export function roadCover({ view, lanes, run }: Sheet): (box: Box) => number {
  const columns = Math.ceil(view.width / CELL) + 1;
  const cover = new Uint8Array(columns * (Math.ceil(view.height / CELL) + 1));
  for (const { line, arc } of lanes.size > 5000 ? [] : lanes.values()) {
    for (let along = 0; along < line.length; along += Math.max(CELL / 2, line.length / 400)) {
      const { x, y } = line.at(along);
      const cell = Math.floor(y / CELL) * columns + Math.floor(x / CELL);
      if (view.shows([x, y])) cover[cell] = Math.max(cover[cell], run.history.moves.has(arc) ? 4 : 1);
    }
  }
  return ([left, top, right, bottom]) => {
    let sum = 0;
    for (let row = Math.floor(top / CELL); row <= bottom / CELL; row++)
      for (let column = Math.floor(left / CELL); column <= right / CELL; column++)
        sum += cover[row * columns + column] ?? 0;
    return sum;
  };
}

export class Labels {
  private readonly taken: Box[] = [];
  private readonly size: number;

  constructor(
    private readonly pen: Pen,
    private readonly sheet: Sheet,
    private readonly cover: (box: Box) => number,
  ) {
    this.size = sheet.view.width < 640 ? (sheet.ring < 12 ? 10 : 11) : sheet.ring > 17 ? 13.5 : 11.5;
  }

  keepClear(x: number, y: number, radius: number): void {
    this.taken.push([x - radius, y - radius, x + radius, y + radius]);
  }

  /** Lines of text beside a point, on the side where they hide least. */
  beside(x: number, y: number, radius: number, lines: readonly Phrase[]): void {
    const leading = this.size + 2.5;
    const [width, height] = [Math.max(...lines.map((line) => this.widthOf(line))), leading * lines.length];
    const sides = [
      [0, 1],
      [0, -1],
      [1, 0],
      [-1, 0],
      [1, 1],
      [-1, 1],
      [1, -1],
      [-1, -1],
    ].map(([across, down]) => {
      const gap = across !== 0 && down !== 0 ? 0.95 * radius + 2 : 1.15 * radius + 4;
      const [left, top] = [
        x + across * (gap + width / 2) - width / 2,
        y + down * (gap + height / 2) - height / 2,
      ];
      return { across, box: [left, top, left + width, top + height] as const };
    });
    const [best] = sides
      .filter(({ box }) => this.isFree(box))
      .sort((a, b) => this.cover(a.box) - this.cover(b.box));
    if (!best) return;
    const { across, box } = best;
    this.taken.push(box);
    this.pen.textAlign = (['right', 'center', 'left'] as const)[across + 1];
    lines.forEach(({ text, colour, weight }, row) => {
      this.pen.font = font(this.size, weight);
      drawText(
        this.pen,
        shortened(text),
        box[0] + (width * (1 - across)) / 2,
        box[1] + leading * (row + 0.5),
        colour,
      );
    });
  }

  /** Phrases in a row, on a tag beside a road. */
  tag(line: Line, roadWidth: number, phrases: readonly Phrase[]): void {
    const { pen } = this;
    const [width, height] = [phrases.reduce((sum, phrase) => sum + this.widthOf(phrase), 6), this.size + 5];
    const places = [0.5, 0.36, 0.64].flatMap((share, rank) =>
      [1, -1].map((side) => {
        const { x, y, dx, dy } = line.at(share * line.length);
        const away = side * (roadWidth / 2 + 4.5 + (Math.abs(dy) * width + Math.abs(dx) * height) / 2);
        const [left, top] = [x - dy * away - width / 2, y + dx * away - height / 2];
        const box = [left, top, left + width, top + height] as const;
        return { box, cost: 6 * Math.sign(rank) + (side < 0 ? 3 : 0) };
      }),
    );
    // Other roads near a tag make it unclear which one it belongs to.
    const inner = ([left, top, right, bottom]: Box): number =>
      this.cover([left + 4, top + 5, right - 4, bottom - 5]) +
      this.cover([left - 24, top - 24, right + 24, bottom + 24]) / 5;
    const [best] = places
      .filter(({ box }) => this.isFree(box))
      .sort((a, b) => a.cost + inner(a.box) - b.cost - inner(b.box));
    if (!best) return;
    this.taken.push(best.box);
    pen.textAlign = 'left';
    const drawn = phrases.map((phrase) => this.widthOf({ ...phrase, widest: undefined }));
    let left = best.box[0] + (width - drawn.reduce((sum, each) => sum + each)) / 2;
    phrases.forEach(({ text, colour, weight }, at) => {
      pen.font = font(this.size, weight);
      drawText(pen, text, left, best.box[1] + height / 2, colour);
      left += drawn[at];
    });
  }

  /** A road's name along it, if it fits. */
  along(line: Line, roadWidth: number, name: string): boolean {
    const { pen } = this;
    pen.font = font(10.5, 450);
    const { width } = pen.measureText(shortened(name));
    const { x, y, dx, dy } = line.at(line.length / 2);
    const [cx, cy] = [x - dy * (roadWidth / 2 + 8), y + dx * (roadWidth / 2 + 8)];
    const [across, down] = [(Math.abs(dx) * width) / 2 + 5, (Math.abs(dy) * width) / 2 + 5];
    const box = [cx - across, cy - down, cx + across, cy + down] as const;
    if (width + 24 > line.length || !this.isFree(box)) return false;
    this.taken.push(box);
    pen.save();
    pen.translate(cx, cy);
    pen.rotate(Math.atan(dy / dx));
    pen.textAlign = 'center';
    drawText(pen, shortened(name), 0, 0, COLOUR.muted);
    pen.restore();
    return true;
  }

  private widthOf({ text, widest = text, weight }: Phrase): number {
    this.pen.font = font(this.size, weight);
    return this.pen.measureText(shortened(widest)).width;
  }

  private isFree([left, top, right, bottom]: Box): boolean {
    const { view } = this.sheet;
    if (!view.shows([left, top], -2) || !view.shows([right, bottom], -2)) return false;
    return !this.taken.some((box) => left < box[2] && right > box[0] && top < box[3] && bottom > box[1]);
  }
}
