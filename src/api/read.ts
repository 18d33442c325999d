import { sourceFromBytes } from "../io/bytes/hashed-bytes.js";
import { type Boundaries, openBoundaries } from "../io/geo/boundaries.js";
import { type ByteSource, openTable } from "../io/open.js";
import type { Table } from "../io/table/table.js";
import { AreawiseError } from "../messages/errors.js";
import { type OptionsOf, resolveOptions, text } from "../options/declare.js";
import { readingOptions } from "../options/reading.js";

const name = text("NAME", "the file's name, for messages and provenance; its ending helps to tell the format");
export const tableOptions = { name, ...readingOptions } as const;
export const boundaryOptions = { name, layer: text("NAME", "the layer, if there are several") } as const;

/** The options of `readTable`. */
export type ReadTableOptions = OptionsOf<typeof tableOptions>;
/** The options of `readBoundaries`. */
export type ReadBoundariesOptions = OptionsOf<typeof boundaryOptions>;
/** A file's bytes, or its text. */
export type FileContent = Uint8Array | ArrayBuffer | string;

/**
 * Opens a file in any format that the command reads, to be passed as data, `frame`, `neighbours` or `against`.
 * It takes the file's bytes or text, not its path: in Node, pass `await readFile(path)`.
 *
 * @throws {AreawiseError} if the file cannot be read as a table.
 * @example
 * const table = await readTable("district;rate;se\nNorth;0,39;0,05\nEast;0,2;0,09\n", { name: "rates.csv" });
 * const { areas } = estimate(table, { area: "district", estimate: "rate", se: "se", method: "direct" });
 * console.log(areas[0].estimate); // 0.39
 */
export async function readTable(content: FileContent, options?: ReadTableOptions): Promise<Table> {
  const { name = "the file", ...reading } = resolveOptions(tableOptions, options);
  return openTable(sourceOf(content, name), reading);
}

/**
 * Opens GeoJSON, TopoJSON or a zipped shapefile, to be passed as `map`.
 *
 * @throws {AreawiseError} if the file cannot be read as boundaries.
 * @example
 * const geometry = { type: "Polygon", coordinates: [[[0, 0], [1, 0], [1, 1], [0, 0]]] };
 * const features = [{ type: "Feature", properties: { district: "North" }, geometry }];
 * const map = await readBoundaries(JSON.stringify({ type: "FeatureCollection", features }));
 * console.log(map.features.length); // 1
 */
export async function readBoundaries(content: FileContent, options?: ReadBoundariesOptions): Promise<Boundaries> {
  const { name = "the map", layer } = resolveOptions(boundaryOptions, options);
  return openBoundaries(sourceOf(content, name), layer);
}

function sourceOf(content: FileContent, name: string): ByteSource {
  if (typeof content === "string" && /[\n\r{]/.test(content))
    return sourceFromBytes(new TextEncoder().encode(content), name);
  if (ArrayBuffer.isView(content))
    return sourceFromBytes(new Uint8Array(content.buffer, content.byteOffset, content.byteLength), name);
  if (content instanceof ArrayBuffer) return sourceFromBytes(new Uint8Array(content), name);
  throw new AreawiseError(
    "invalid-option",
    "Pass the file's contents, as bytes or text, not its name: the library opens no files itself.",
  );
}
