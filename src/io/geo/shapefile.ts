import { parseShp } from "shpjs";
import { AreawiseError } from "../../messages/errors.js";
import { quoted } from "../../messages/notices.js";
import { unsignedAt } from "../bytes/byte-reader.js";
import { latin1, type Seekable } from "../bytes/source.js";
import { entryBytes, zipEntries } from "../bytes/zip.js";
import { damaged, decoding, limits, tooLarge } from "../faults.js";
import { readDbf } from "./dbf.js";
import type { Feature, FeatureCollection } from "./geojson.js";
import { chooseLayer } from "./layers.js";

/** One layer of a zipped shapefile, in longitude and latitude if it says what its projection is. */
export function readShapefile(zip: Seekable, layer?: string): FeatureCollection {
  const { name } = zip;
  const files = new Map(zipEntries(zip).map((entry) => [lowerEnding(entry.path), entry]));
  const stems = [...files.keys()].filter((path) => path.endsWith(".shp")).map((path) => path.slice(0, -4));
  if (stems.length === 0) throw incomplete(name, "no .shp file");
  const short = stems.map((stem) => stem.replace(/^.*\//, ""));
  const layers = new Set(short).size === short.length ? short : stems;
  const stem = stems[layers.indexOf(chooseLayer(layers, name, layer))];
  const entries = ["shp", "dbf", "prj", "cpg"].map((ending) => files.get(`${stem}.${ending}`));
  if (entries.reduce((sum, entry) => sum + (entry?.size ?? 0), 0) > limits.unpackedBytes) {
    throw tooLarge(name, limits.unpackedBytes, "Simplify the boundaries first.");
  }
  const [shp, dbf, prj, cpg] = entries.map((entry) => entry && entryBytes(entry));
  if (!shp || !dbf) throw incomplete(name, `no ${quoted(`${stem}.dbf`)}, which holds the area codes`);

  if (!(2 * unsignedAt(shp, 24, 4, false) <= shp.length)) {
    throw damaged(name, `${quoted(stem)} is shorter than its header says`);
  }
  const geometries = decoding(name, "a shapefile", () => parseShp(shp, prj && latin1(prj)));
  const records = readDbf(dbf, cpg ? new TextDecoder().decode(cpg).trim() : "", name);
  if (geometries.length !== records.length) {
    throw damaged(name, `it has ${geometries.length} shapes but ${records.length} records`);
  }
  const features = records.flatMap((properties, at): Feature[] =>
    properties ? [{ type: "Feature", properties, geometry: geometries[at] }] : [],
  );
  return { type: "FeatureCollection", features };
}

function lowerEnding(path: string): string {
  return path.replace(/\.\w+$/, (ending) => ending.toLowerCase());
}

function incomplete(name: string, lack: string): AreawiseError {
  const message = `${name} has ${lack}. Zip the shapefile's .shp, .dbf and .prj files together.`;
  return new AreawiseError("malformed-file", message, { file: name });
}
