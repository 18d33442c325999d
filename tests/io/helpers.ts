import { readFileSync } from "node:fs";
import { utils, write } from "@e965/xlsx";
import { parse } from "csv-parse/sync";
import { gzipSync, zipSync } from "fflate";
import { parquetWriteBuffer } from "hyparquet-writer";
import { sourceFromBytes } from "../../src/io/bytes/hashed-bytes.js";
import { openTable } from "../../src/io/open.js";
import { findColumn, readColumns } from "../../src/io/table/columns.js";

export const fixture = (name) => new Uint8Array(readFileSync(new URL(`../fixtures/tables/${name}`, import.meta.url)));

export const bytesOf = (content) => (typeof content === "string" ? new TextEncoder().encode(content) : content);

/** A source that hands out small chunks in one reused buffer, as a file does. */
export function chunked(content, size, { name = "t.csv", once = false } = {}) {
  const bytes = bytesOf(content);
  return {
    name,
    once,
    sha256: sourceFromBytes(bytes, name).sha256,
    *chunks() {
      const buffer = new Uint8Array(size);
      for (let at = 0; at < bytes.length; at += size) {
        const part = bytes.subarray(at, at + size);
        buffer.set(part);
        yield buffer.subarray(0, part.length);
      }
    },
  };
}

export const open = (content, options = {}, name = "t.csv") =>
  openTable(content.chunks ? content : sourceFromBytes(bytesOf(content), name), options);

/** Named columns as plain arrays, with null for missing. */
export function columnsOf(table, texts, numbers = [], request = {}) {
  const place = (name) => findColumn(table, name, "flag");
  const whole = readColumns(table, {
    texts: texts.map(place),
    numbers: numbers.map((name) => ({ column: place(name), ...request })),
  });
  const data = Object.fromEntries([
    ...whole.texts.map(({ codes, levels }, at) => [texts[at], Array.from(codes, (code) => levels[code] ?? null)]),
    ...whole.numbers.map(({ values }, at) => [numbers[at], Array.from(values, (x) => (Number.isNaN(x) ? null : x))]),
  ]);
  return { ...whole, data, codes: whole.notices.map((notice) => notice.code) };
}

/** The columns `area` and `x` of a file. */
export const read = async (content, options = {}, request = {}) =>
  columnsOf(await open(content, options), ["area"], ["x"], request);

export function workbook(sheets, bookType = "xlsx", change = () => {}) {
  const book = utils.book_new();
  for (const [name, rows] of Object.entries(sheets)) utils.book_append_sheet(book, utils.aoa_to_sheet(rows), name);
  change(book.Sheets);
  return new Uint8Array(write(book, { type: "array", bookType, compression: true }));
}

export const surveyRows = parse(Buffer.from(fixture("survey.csv")), {
  columns: true,
  cast: (value, { quoting }) => (quoting ? value : value === "NA" ? null : Number(value)),
});

/** The survey of survey.csv in every format, by file name. */
export function surveyFiles() {
  const names = Object.keys(surveyRows[0]);
  const grid = [names, ...surveyRows.map(Object.values)];
  const tabs = grid.map((row) => row.join("\t")).join("\r\n");
  const types = { area: "STRING", village: "INT64", weight: "DOUBLE", income: "FLOAT", poor: "INT32" };
  const columnData = names.map((name) => ({
    name,
    type: types[name],
    data: surveyRows.map((row) => (name === "village" ? BigInt(row[name]) : row[name])),
  }));
  const parquet = (options) => new Uint8Array(parquetWriteBuffer({ columnData, rowGroupSize: 25, ...options }));
  const stored = ["survey.csv", "survey-plain.sav", "survey-bytecode.sav", "survey.zsav"];
  stored.push("survey.rds", "survey-tibble.rds", "survey-data-table.rds", "survey-native.rds");
  stored.push("survey-bzip2.rda", "survey-xz.RData", "survey-5.xpt", "survey-8.xpt");
  stored.push(...["", "-32", "-32-big-char", "-64-big-binary"].map((layout) => `survey${layout}.sas7bdat`));
  stored.push(...[114, 115, 117, 118, 119].map((release) => `survey-${release}.dta`));
  return {
    ...Object.fromEntries(stored.map((name) => [name, fixture(name)])),
    "survey.csv.gz": gzipSync(fixture("survey.csv"), { mtime: 0 }),
    "survey.dta.gz": gzipSync(fixture("survey-118.dta"), { mtime: 0 }),
    "survey.tsv": bytesOf(tabs),
    "utf-16.txt": new Uint8Array(Buffer.from(`\ufeff${tabs}`, "utf16le")),
    "semicolons.csv": bytesOf(tabs.replaceAll("\t", ";").replaceAll(".", ",")),
    "objects.json": bytesOf(JSON.stringify(surveyRows, null, 1)),
    "census.json": bytesOf(JSON.stringify(grid.map((row) => row.map((cell) => cell?.toString() ?? null)))),
    "survey.jsonl": bytesOf(surveyRows.map((row) => JSON.stringify(row)).join("\n")),
    "survey.xlsx": workbook({ Data: grid }),
    "survey.xls": workbook({ Data: grid }, "biff8"),
    "survey.ods": workbook({ Data: grid }, "ods"),
    "snappy.parquet": parquet({}),
    "gzip.parquet": parquet({ codec: "GZIP", compressors: { GZIP: (bytes) => gzipSync(bytes, { mtime: 0 }) } }),
  };
}

/** One square of 100 km in Web Mercator, laid out as in ESRI's Shapefile Technical Description. */
export function shapefile() {
  const ring = [0, 0, 0, 1e5, 1e5, 1e5, 1e5, 0, 0, 0];
  const shp = Buffer.alloc(156 + 8 * ring.length);
  for (const [at, value] of [
    [0, 9994],
    [24, shp.length / 2],
    [100, 1],
    [104, (shp.length - 108) / 2],
  ])
    shp.writeInt32BE(value, at);
  for (const [at, value] of [
    [28, 1000],
    [32, 5],
    [108, 5],
    [144, 1],
    [148, 5],
  ])
    shp.writeInt32LE(value, at);
  for (const [at, value] of ring.entries()) shp.writeDoubleLE(value, 156 + 8 * at);
  const dbf = Buffer.alloc(65 + 6);
  dbf.set([3, 100, 1, 1, 1, 0, 0, 0, 65, 0, 6, 0]);
  dbf.write("NAME\0\0\0\0\0\0\0C\0\0\0\0\x05", 32);
  dbf.write("\r C\xf4te ", 64, "latin1");
  const prj =
    'PROJCS["WGS_1984_Web_Mercator_Auxiliary_Sphere",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Mercator_Auxiliary_Sphere"],PARAMETER["False_Easting",0.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",0.0],PARAMETER["Standard_Parallel_1",0.0],PARAMETER["Auxiliary_Sphere_Type",0.0],UNIT["Meter",1.0]]';
  return { "d/areas.SHP": shp, "d/areas.dbf": dbf, "d/areas.prj": bytesOf(prj) };
}

/** One area, Côte, in each format of boundaries. */
export function boundaryFiles() {
  const ring = [
    [0, 0],
    [0, 1],
    [1, 1],
    [0, 0],
  ];
  const properties = { NAME: "Côte" };
  const features = [{ type: "Feature", properties, geometry: { type: "Polygon", coordinates: [ring] } }];
  const areas = { type: "GeometryCollection", geometries: [{ type: "Polygon", arcs: [[0]], properties }] };
  return {
    "map.geojson": bytesOf(JSON.stringify({ type: "FeatureCollection", features })),
    "map.topojson": bytesOf(JSON.stringify({ type: "Topology", arcs: [ring], objects: { areas } })),
    "map.zip": zipSync(shapefile(), { mtime: new Date(2000, 0, 1) }),
  };
}

/** Every column of a fixture as text, with null for missing. */
export async function textsOf(name, options = {}) {
  const table = await open(fixture(name), options, name);
  return columnsOf(table, table.columns).data;
}

/** The error that reading every column of a file ends in. */
export const faultOf = (content, options = {}, name = "t") =>
  open(content, options, name)
    .then((table) => columnsOf(table, table.columns))
    .catch((error) => error);
