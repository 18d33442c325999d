import { parseDbf, parseShp } from "shpjs";
import { AreawiseError } from "../../messages/errors.js";
import { quoted } from "../../messages/notices.js";
import { encodingNamed } from "../bytes/encoding.js";
import { latin1 } from "../bytes/source.js";
import { unzipped } from "../bytes/zip.js";
import { damaged, decoding } from "../faults.js";
import type { FeatureCollection } from "./geojson.js";
import { chooseLayer } from "./layers.js";

const DELETED = 0x2a;

/** One layer of a zipped shapefile, in longitude and latitude if it says what its projection is. */
export function readShapefile(zip: Uint8Array, name: string, layer?: string): FeatureCollection {
  const files = new Map(Object.entries(unzipped(zip, name)).map(([path, bytes]) => [lowerEnding(path), bytes]));
  const stems = [...files.keys()].filter((path) => path.endsWith(".shp")).map((path) => path.slice(0, -4));
  if (stems.length === 0) throw incomplete(name, "no .shp file");
  const short = stems.map((stem) => stem.replace(/^.*\//, ""));
  const layers = new Set(short).size === short.length ? short : stems;
  const stem = stems[layers.indexOf(chooseLayer(layers, name, layer))];
  const [shp, dbf, prj, cpg] = ["shp", "dbf", "prj", "cpg"].map((ending) => files.get(`${stem}.${ending}`));
  if (!shp || !dbf) throw incomplete(name, `no ${quoted(`${stem}.dbf`)}, which holds the area codes`);

  return decoding(name, "a shapefile", () => {
    const view = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const records = view(dbf).getUint32(4, true);
    const [first, recordBytes] = [view(dbf).getUint16(8, true), view(dbf).getUint16(10, true)];
    if (2 * view(shp).getInt32(24) > shp.length || recordBytes === 0 || first + records * recordBytes > dbf.length) {
      throw damaged(name, `${quoted(stem)} is shorter than its header says`);
    }
    const geometries = parseShp(shp, prj && latin1(prj));
    if (geometries.length !== records) throw damaged(name, `it has ${geometries.length} shapes but ${records} records`);
    const rows = parseDbf(dbf, tableEncoding(dbf.subarray(first), cpg));
    const features = geometries
      .map((geometry, at) => ({ type: "Feature" as const, properties: withPlainValues(rows[at]), geometry }))
      .filter((_, at) => dbf[first + at * recordBytes] !== DELETED);
    return { type: "FeatureCollection", features };
  });
}

function lowerEnding(path: string): string {
  return path.replace(/\.\w+$/, (ending) => ending.toLowerCase());
}

function incomplete(name: string, lack: string): AreawiseError {
  const message = `${name} has ${lack}. Zip the shapefile's .shp, .dbf and .prj files together.`;
  return new AreawiseError("malformed-file", message, { file: name });
}

function tableEncoding(records: Uint8Array, cpg: Uint8Array | undefined): string {
  const label = cpg ? latin1(cpg).trim() : "";
  const declared = encodingNamed(label) ?? encodingNamed(`cp${/\d+$/.exec(label)?.[0]}`);
  if (declared) return declared;
  return new TextDecoder().decode(records).includes("\ufffd") ? "windows-1252" : "utf-8";
}

/** shpjs gives dates as local midnight, which would make the output depend on the time zone. */
function withPlainValues(row: Record<string, unknown>): Record<string, unknown> {
  const plain = (value: unknown): unknown =>
    value instanceof Date
      ? (new Date(Date.UTC(value.getFullYear(), value.getMonth(), value.getDate())).toJSON()?.slice(0, 10) ?? null)
      : value;
  return Object.fromEntries(Object.entries(row).map(([key, value]) => [key, plain(value)]));
}
