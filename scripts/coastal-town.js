// Writes scenarios/coastal-town.json: a made-up town on both banks of a river, the same every time.
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import seedrandom from 'seedrandom';

const TICK = 0.25;
const BLOCK = 250;
const [COLUMNS, ROWS] = [18, 9];
/** The river runs between this column and the next. */
const WEST_BANK = 7;

/** Vehicles a minute in each lane, and metres a minute. */
const LANE = 8;
const STREET = { lanes: 1, speed: 380 };
const AVENUE = { lanes: 2, speed: 560 };
const HIGHWAY = { lanes: 4, speed: 800 };
const MAIN_ROAD = { lanes: 3, speed: 640 };

const AVENUE_ROWS = new Map([
  [1, 'Harbour Street'],
  [5, 'Mill Road'],
]);
const AVENUE_COLUMNS = new Map([
  [3, 'Chapel Avenue'],
  [10, 'Market Avenue'],
  [14, 'Orchard Avenue'],
]);
const BRIDGES = new Map([
  [1, 'Harbour Bridge'],
  [5, 'Mill Bridge'],
]);

const SHELTERS = [
  { at: [1, 4], name: 'Chapel Hill', shelter: 220 },
  { at: [6, 7], name: 'School', shelter: 260 },
  { at: [12, 5], name: 'Stadium', shelter: 320 },
  { at: [17, 3], name: 'Lighthouse', shelter: 140 },
];
const EXITS = [
  { id: 'ridge', name: 'Ridge Road', from: [3, 7], to: [0.6, 8.9], kind: HIGHWAY },
  { id: 'highway', name: 'Inland Highway', from: [14, 7], to: [16.6, 8.6], kind: HIGHWAY },
  { id: 'station', name: 'Coach Station', from: [10, 8], to: [10.2, 9.1], kind: MAIN_ROAD },
];
const HOTELS = [
  [1, 0],
  [4, 0],
  [6, 0],
  [12, 0],
  [16, 0],
];

/** From the street grid to metres: it follows the bay, and the river opens a gap in it. */
function place(column, row) {
  const across = column - WEST_BANK - 0.5;
  const river = Math.max(-1, Math.min(1, 2 * across)) * (0.42 - 0.03 * row);
  const meander = 0.42 * Math.sin(0.75 * row - 0.4) * Math.exp(-((across / 4.5) ** 2));
  const x = (across + river) * (1 + 0.012 * row) + meander + 0.1 * Math.sin(0.9 * row + 0.6 * column);
  const bay = 1.75 * Math.exp(-((across / 6.2) ** 2)) + 0.04 * across;
  const y = row * 0.97 + bay * (1 - 0.055 * Math.max(0, row)) + 0.11 * Math.sin(0.8 * column + 0.5 * row);
  return [BLOCK * x, BLOCK * y];
}

/** Longitude and latitude, in the open Pacific. */
function degrees([x, y]) {
  return [Number((-140 + x / 96_300).toFixed(5)), Number((-30 + y / 111_200).toFixed(5))];
}

function steps(from, to, count) {
  return Array.from({ length: count + 1 }, (_, step) => from + ((to - from) * step) / count);
}

function idOf([column, row]) {
  return `${String.fromCharCode(65 + column)}${row + 1}`;
}

/** The town narrows as it climbs, and leaves room for a park. */
function isBuilt([column, row]) {
  const [first, last] =
    [
      [0, 17],
      [0, 17],
      [0, 17],
      [0, 17],
      [1, 16],
      [1, 16],
      [2, 15],
      [3, 14],
      [9, 12],
    ][row] ?? [];
  return column >= first && column <= last && !(column === 5 && row === 4) && !(column === 12 && row === 3);
}

function road(from, to, line, { lanes, speed }, name) {
  const metres = line
    .slice(1)
    .reduce((sum, [x, y], at) => sum + Math.hypot(x - line[at][0], y - line[at][1]), 0);
  const transit = TICK * Math.max(1, Math.round(metres / speed / TICK));
  const both = { name, capacity: lanes * LANE, transit, lanes };
  const geometry = line.slice(1, -1).map(degrees);
  return [
    { from, to, ...both, geometry },
    { from: to, to: from, ...both, geometry: geometry.toReversed() },
  ];
}

function streetsOf(corners, random) {
  const pairs = corners.flatMap(([column, row]) =>
    [
      [column + 1, row],
      [column, row + 1],
    ]
      .filter(isBuilt)
      .map((next) => [[column, row], next]),
  );
  const degree = new Map(
    corners.map((corner) => [idOf(corner), pairs.flat().filter((end) => idOf(end) === idOf(corner)).length]),
  );
  return pairs.flatMap(([from, to]) => {
    const isAcross = from[1] === to[1];
    const isBridge = isAcross && from[0] === WEST_BANK;
    const name = isBridge
      ? BRIDGES.get(from[1])
      : isAcross
        ? AVENUE_ROWS.get(from[1])
        : AVENUE_COLUMNS.get(from[0]);
    const ends = [from, to].map(idOf);
    const isSpare = from[1] > 0 && ends.every((id) => degree.get(id) > 3) && random() < 0.3;
    if (!name && (isBridge || isSpare)) {
      for (const id of ends) degree.set(id, degree.get(id) - 1);
      return [];
    }
    const line = steps(0, 1, 3).map((share) =>
      place(from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])),
    );
    return road(...ends, line, name ? AVENUE : STREET, name);
  });
}

function exitRoad({ id, from, to, kind }) {
  const line = steps(0, 1, 8).map((share) =>
    place(
      from[0] + share ** 1.8 * (to[0] - from[0]),
      from[1] + Math.sin((share * Math.PI) / 2) ** 1.2 * (to[1] - from[1]),
    ),
  );
  return road(idOf(from), id, line, kind);
}

function areas() {
  const outline = (points) => points.map(([column, row]) => degrees(place(column, row)));
  const shore = (from, to) =>
    steps(from, to, 60).map((column) => [column, -0.8 + 0.06 * Math.sin(2.1 * column)]);
  const bank = (side) =>
    steps(0, 1, 90)
      .map((share) => 30 * share ** 2 - 0.72)
      .map((row) => [WEST_BANK + 0.5 + side * (0.2 + 0.5 * Math.exp(-7 * (row + 0.72))), row]);
  const flood = steps(-16, 33, 140).map((column) => [
    column,
    2.45 + 1.1 * Math.exp(-(((column - 7.5) / 2.2) ** 2)) + 0.15 * Math.sin(1.1 * column),
  ]);
  const park = (column, row, radius) =>
    steps(0, 2 * Math.PI, 28)
      .slice(1)
      .map((angle) => {
        const reach = radius / (Math.cos(angle) ** 4 + Math.sin(angle) ** 4) ** 0.25;
        return [column + reach * Math.cos(angle), row + reach * Math.sin(angle)];
      });
  const sea = [
    ...shore(-16, WEST_BANK - 0.45),
    ...bank(-1),
    ...bank(1).reverse(),
    ...shore(WEST_BANK + 1.45, 33),
    [33, -16],
    [-16, -16],
  ];
  return [
    {
      kind: 'hazard',
      name: 'flood zone',
      outline: outline([...flood, [33, -2], [-16, -2]]),
      labelAt: degrees(place(1.2, -0.72)),
    },
    { kind: 'green', outline: outline(park(5, 4, 0.74)) },
    { kind: 'green', outline: outline(park(12, 3, 0.74)) },
    { kind: 'water', name: 'Gannet Bay', outline: outline(sea), labelAt: degrees(place(7.5, -2)) },
  ];
}

export function coastalTown() {
  const random = seedrandom.alea('coastal town');
  const corners = steps(0, COLUMNS * ROWS - 1, COLUMNS * ROWS - 1)
    .map(Math.round)
    .map((at) => [at % COLUMNS, Math.floor(at / COLUMNS)])
    .filter(isBuilt);
  const arcs = [...streetsOf(corners, random), ...EXITS.flatMap(exitRoad)];
  const node = (id, at, more) => {
    const [x, y] = degrees(place(...at));
    return { id, ...more, x, y };
  };
  const shelters = new Map(SHELTERS.map(({ at, ...shelter }) => [idOf(at), shelter]));
  const taken = new Set([...shelters.keys(), ...HOTELS.map(idOf)]);
  const homes = corners.filter(
    (corner) => corner[1] <= 3 && (corner[0] + corner[1]) % 2 === 1 && !taken.has(idOf(corner)),
  );
  const sources = (places, least, spread) =>
    places.map((at) => ({ node: idOf(at), supply: least + 5 * Math.floor((random() * spread) / 5) }));
  return {
    version: 1,
    name: 'Gannet Bay: a tsunami warning',
    description:
      'A made-up town has 25 minutes to leave its shore. Visitors head for the coach station and residents for the two roads inland; shelters take the rest. Amounts are vehicles.',
    tick: TICK,
    horizon: 25,
    events: arcs
      .filter(({ name }) => name === 'Harbour Bridge')
      .map(({ from, to }) => ({ at: 10, arc: [from, to], capacity: 0 })),
    commodities: [
      { id: 'residents', sources: sources(homes, 30, 55), sinks: [{ node: 'ridge' }, { node: 'highway' }] },
      { id: 'visitors', sources: sources(HOTELS, 80, 50), sinks: [{ node: 'station' }] },
    ],
    nodes: [
      ...corners.map((at) => node(idOf(at), at, shelters.get(idOf(at)))),
      ...EXITS.map(({ id, name, to }) => node(id, to, { name })),
    ],
    arcs,
    areas: areas(),
  };
}

/** One line for each entry of a list. */
export function textOf(scenario) {
  const entry = (value) =>
    Array.isArray(value)
      ? `[\n    ${value.map((each) => JSON.stringify(each)).join(',\n    ')}\n  ]`
      : JSON.stringify(value);
  return `{\n${Object.entries(scenario)
    .map(([key, value]) => `  "${key}": ${entry(value)}`)
    .join(',\n')}\n}\n`;
}

if (import.meta.url === pathToFileURL(process.argv[1]).href)
  writeFileSync(new URL('../scenarios/coastal-town.json', import.meta.url), textOf(coastalTown()));
