// Finds the parts of a country, such as Alaska or Réunion, that would leave the rest tiny if drawn where they lie.
import {
  type Box,
  boxOf,
  eastOf,
  longitudes,
  type Projection,
  positionsOf,
  RADIANS,
  type Shape,
} from "./projection.js";

/** Land is apart from the rest if it is further off than this share of the country's main extent. */
const APART = 0.12;
/** Land that is apart is still drawn in its place if it makes the frame's area no more than this much larger. */
const MOST_GROWTH = 1.3;
const MOST_INSETS = 8;
/** A country with more of its areas than this in distant parts, as Malaysia has, is drawn whole. */
const MOST_DISTANT_SHARE = 0.25;
const CELLS_APART = 3;

/** The features of the main land and then of each distant one, from west to east. All the shapes are in degrees. */
export function landsOf(shapes: readonly Shape[]): number[][] {
  const drawn = [...shapes.keys()].filter((feature) => shapes[feature].some(([outer]) => outer?.length));
  const { centre } = longitudes(shapes);
  const middle = (values: number[], share: number): number =>
    Float64Array.from(values).sort()[Math.round(share * (values.length - 1))];
  const firsts = drawn.map((feature) => shapes[feature].flat(2)[0]);
  const narrowing = Math.cos(
    middle(
      firsts.map(([, latitude]) => latitude),
      0.5,
    ) * RADIANS,
  );
  const flat: Projection = ([longitude, latitude]) => [eastOf(centre, longitude) * narrowing, latitude];
  const extents = [0, 1].map((axis) => {
    const values = firsts.map((position) => flat(position)[axis]);
    return middle(values, 0.9) - middle(values, 0.1);
  });
  const gap = APART * Math.max(...extents);
  if (!(gap > 1e-4)) return [drawn];
  const [main, ...others] = joinedWithin(gap, drawn, shapes, flat)
    .sort((a, b) => b.length - a.length)
    .map((features) => ({
      features,
      box: boxOf(
        features.map((feature) => shapes[feature]),
        flat,
      ),
    }));
  const growth = ({ box }: { box: Box }): number => areaOf(around(main.box, box));
  const distant = others
    .sort((a, b) => growth(a) - growth(b))
    .filter((land) => {
      if (growth(land) > MOST_GROWTH * areaOf(main.box)) return true;
      main.box = around(main.box, land.box);
      for (const feature of land.features) main.features.push(feature);
      return false;
    });
  if (distant.length > MOST_INSETS || main.features.length < (1 - MOST_DISTANT_SHARE) * drawn.length) return [drawn];
  return [main, ...distant.sort((a, b) => a.box[0] - b.box[0])].map(({ features }) => features);
}

const areaOf = ([left, bottom, right, top]: Box): number => (right - left) * (top - bottom);
const around = (a: Box, b: Box): Box => a.map((end, side) => (side < 2 ? Math.min : Math.max)(end, b[side])) as Box;

/** Groups of features in which each is within about `gap` of another. */
function joinedWithin(
  gap: number,
  features: readonly number[],
  shapes: readonly Shape[],
  flat: Projection,
): number[][] {
  const parent = Int32Array.from(shapes.keys());
  const rootOf = (feature: number): number => {
    let root = feature;
    for (; parent[root] !== root; root = parent[root]) parent[root] = parent[parent[root]];
    return root;
  };
  const join = (one: number, other: number | undefined): void => {
    if (other !== undefined) parent[rootOf(one)] = rootOf(other);
  };
  const ROW = 2 ** 25;
  const owners = new Map<number, number>();
  for (const feature of features) {
    for (const position of positionsOf([shapes[feature]])) {
      const [x, y] = flat(position);
      const cell = Math.round((y * CELLS_APART) / gap) * ROW + Math.round((x * CELLS_APART) / gap);
      join(feature, owners.get(cell));
      owners.set(cell, feature);
    }
  }
  for (const [cell, feature] of owners)
    for (let up = 0; up <= CELLS_APART; up++)
      for (let across = -CELLS_APART; across <= CELLS_APART; across++)
        if (Math.hypot(up, across) <= CELLS_APART) join(feature, owners.get(cell + up * ROW + across));
  const groups = new Map<number, number[]>(features.map((feature) => [rootOf(feature), []]));
  for (const feature of features) groups.get(rootOf(feature))?.push(feature);
  return [...groups.values()];
}
