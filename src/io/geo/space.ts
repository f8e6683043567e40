export type Point = [x: number, y: number];
export type Box = [west: number, south: number, east: number, north: number];

/** What a network's coordinates mean. */
export interface Space {
  /** x is longitude, and y is latitude. */
  geographic: boolean;
  /** For plane coordinates, if it is known. */
  metresPerUnit?: number;
  crs?: string;
}

const EARTH_RADIUS = 6_371_008.8;
const RADIANS = Math.PI / 180;

/** In metres. Plane coordinates of an unknown unit count as metres. */
export function distance(space: Space, [x1, y1]: Point, [x2, y2]: Point): number {
  if (!space.geographic) return Math.hypot(x2 - x1, y2 - y1) * (space.metresPerUnit ?? 1);
  const across = Math.cos(y1 * RADIANS) * Math.cos(y2 * RADIANS) * Math.sin(((x2 - x1) * RADIANS) / 2) ** 2;
  const haversine = Math.sin(((y2 - y1) * RADIANS) / 2) ** 2 + across;
  return 2 * EARTH_RADIUS * Math.asin(Math.min(1, Math.sqrt(haversine)));
}

export function lengthOf(space: Space, line: readonly Point[]): number {
  let length = 0;
  for (let i = 1; i < line.length; i++) length += distance(space, line[i - 1], line[i]);
  return length;
}

/** The metres in one unit of x, and in one of y, at the height `y`. */
export function scaleAt(space: Space, y: number): Point {
  if (!space.geographic) return [space.metresPerUnit ?? 1, space.metresPerUnit ?? 1];
  return [EARTH_RADIUS * RADIANS * Math.max(1e-6, Math.cos(y * RADIANS)), EARTH_RADIUS * RADIANS];
}

export function boxOf(points: Iterable<Point>): Box {
  const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  }
  return box;
}

export function inBox([west, south, east, north]: Box, [x, y]: Point): boolean {
  return x >= west && x <= east && y >= south && y <= north;
}

export function couldBeDegrees(point: Point): boolean {
  return inBox([-180, -90, 180, 90], point);
}

/** A sketch with points such as (1, 0) is within range too, but no map has such round coordinates. */
export function lookLikeDegrees(points: readonly Point[]): boolean {
  const isFine = (value: number): boolean => Math.abs(value * 10 - Math.round(value * 10)) > 1e-6;
  if (!points.every(couldBeDegrees) || !points.some((point) => point.some(isFine))) return false;
  const [west, south, east, north] = boxOf(points);
  const aroundOrigin =
    inBox([west, south, east, north], [0, 0]) && Math.max(east - west, north - south) >= 0.5;
  return !aroundOrigin && north - south < 30;
}
