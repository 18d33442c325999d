// Times the spatial model on the map of US counties and on lattices, beside one dense Cholesky factorisation of the
// same size, of which a dense implementation needs several in every iteration. Run: npx tsx bench/spatial.ts [--dense]

import { feature } from "topojson-client";
import type { Topology } from "topojson-specification";
import atlas from "us-atlas/counties-10m.json" with { type: "json" };
import type { FeatureCollection } from "../src/io/geo/geojson.js";
import { neighboursFromShapes } from "../src/models/area/spatial/contiguity.js";
import { spatial } from "../src/models/area/spatial/model.js";
import { MOST_SPATIAL_AREAS } from "../src/models/area/spatial/requirements.js";
import { designOf } from "../src/models/design.js";
import type { Neighbours } from "../src/models/model.js";
import { cholesky } from "../src/numerics/dense.js";
import { createRandom } from "../src/numerics/random.js";
import { tabulate } from "../src/numerics/vectors.js";
import { autoregressive, lattice } from "./maps.js";

/** Processor time, which other work on the machine disturbs less than the clock. */
function timed<T>(work: () => T): [T, number] {
  const before = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(before);
  return [result, (user + system) / 1e6];
}

function measure(name: string, neighbours: Neighbours): number {
  const areas = neighbours.start.length - 1;
  const random = createRandom(1);
  const x = tabulate(areas, random.normal);
  const variance = tabulate(areas, () => Math.exp(random.normal()));
  const effects = autoregressive(neighbours, 0.7, tabulate(areas, random.normal));
  const estimate = effects.map((u, area) => 10 + x[area] + u + Math.sqrt(variance[area]) * random.normal());
  const sample = { estimate, variance, size: undefined, rateScale: undefined, binomial: false };
  const design = designOf(areas, [{ name: "x", numbers: x }]);
  const input = { sample, design, neighbours };
  const [parameters, fitting] = timed(() => spatial.fit(input, { seed: 1 }));
  const [, errors] = timed(() => [spatial.predict(parameters, input), spatial.residuals(parameters, input)]);
  const memory = Math.round(process.resourceUsage().maxRSS / 1024);
  console.log(`| ${name} | ${areas} | ${fitting.toFixed(2)} | ${errors.toFixed(2)} | ${memory} |`);
  return fitting + errors;
}

const topology = atlas as unknown as Topology;
const { features } = feature(topology, topology.objects.counties) as FeatureCollection;
const shapes = features.map(({ geometry }, area) => ({ area, geometry }));
const [counties, deriving] = timed(() => neighboursFromShapes(shapes.length, shapes));
console.log(`Neighbours of ${shapes.length} counties from their shapes: ${deriving.toFixed(2)} s\n`);
console.log("| Map | Areas | Fit, s | MSEs and residuals, s | Peak memory, MB |\n|---|---|---|---|---|");
// Peak memory only rises, so the smallest map comes first.
measure("Lattice", lattice(MOST_SPATIAL_AREAS / 10));
const whole = measure("US counties", counties);
measure("Lattice", lattice(MOST_SPATIAL_AREAS));
if (process.argv.includes("--dense")) {
  const size = shapes.length;
  const matrix = tabulate(size * size, (cell) => (cell % (size + 1) === 0 ? 2 : 1));
  const [, dense] = timed(() => cholesky(matrix, size));
  console.log(
    `\nThe counties' fit and MSEs took ${(whole / dense).toFixed(2)} of the time of one dense factorisation.`,
  );
}
