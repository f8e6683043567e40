// Made-up cities, for those without data.
import seedrandom from 'seedrandom';

const ARTERIAL_EVERY = 6;

/**
 * A square grid of `side` × `side` junctions, twenty minutes across by arterial, in which some streets are
 * missing. People start in the middle and must reach the ends of the arterials, in about `minutes` minutes.
 */
export function gridCity({ side, minutes = 60, tick = 0.5, seed = 1 }) {
  const random = seedrandom.alea(`city ${seed}`);
  const isArterial = (line) => line % ARTERIAL_EVERY === 2;
  const [arcs, nodes, homes, sinks] = [[], [], [], []];
  const street = (from, to, line) => {
    if (!isArterial(line) && random() < 0.15) return;
    const capacity = (isArterial(line) ? 30 : 8) + Math.floor(random() * 10);
    const transit = Math.ceil(((isArterial(line) ? 20 : 50) / side) * (0.5 + random()) * 20) / 20;
    arcs.push({ from, to, capacity, transit }, { from: to, to: from, capacity, transit });
  };
  for (let y = 0; y < side; y++) {
    for (let x = 0; x < side; x++) {
      const id = `${x}-${y}`;
      nodes.push({ id, x, y });
      if (x > 0) street(`${x - 1}-${y}`, id, y);
      if (y > 0) street(`${x}-${y - 1}`, id, x);
      if ((x % (side - 1) === 0 && isArterial(y)) || (y % (side - 1) === 0 && isArterial(x)))
        sinks.push({ node: id });
      else if (Math.hypot(x - side / 2, y - side / 2) < 0.4 * side && random() < 0.2) homes.push(id);
    }
  }
  const starts = new Set(arcs.map(({ from }) => from));
  const average = (45 * sinks.length * minutes) / homes.length;
  const sources = homes
    .filter((node) => starts.has(node))
    .map((node) => ({ node, supply: Math.ceil(average * (0.5 + random())) }));
  return { tick, arcs, nodes, sources, sinks };
}
