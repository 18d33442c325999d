// Cuts California's counties out of us-atlas for the demo. Run from the project's root: npx tsx scripts/make-demo-map.ts
import { readFileSync, writeFileSync } from "node:fs";

type Arcs = number | Arcs[];
interface County {
  type: string;
  id: string;
  properties: { name: string };
  arcs: Arcs;
}

const CALIFORNIA = "06";
const atlas = JSON.parse(readFileSync("node_modules/us-atlas/counties-10m.json", "utf8"));
const frame = readFileSync("demo/counties.csv", "utf8");
const kept = new Map<number, number>();

/** TopoJSON writes an arc that is walked backwards as the complement of its index. */
function renumbered(arcs: Arcs): Arcs {
  if (Array.isArray(arcs)) return arcs.map(renumbered);
  const index = arcs < 0 ? ~arcs : arcs;
  const place = kept.get(index) ?? kept.size;
  kept.set(index, place);
  return arcs < 0 ? ~place : place;
}

const geometries = (atlas.objects.counties.geometries as County[])
  .filter(({ id, properties }) => id.startsWith(CALIFORNIA) && frame.includes(`\n${properties.name},`))
  .map((county) => ({ ...county, arcs: renumbered(county.arcs) }));
const arcs = [...kept.keys()].map((index) => atlas.arcs[index]);
const topology = {
  type: "Topology",
  transform: atlas.transform,
  objects: { counties: { type: "GeometryCollection", geometries } },
  arcs,
};
writeFileSync("demo/counties.topo.json", `${JSON.stringify(topology)}\n`);
