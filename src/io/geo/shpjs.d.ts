declare module "shpjs" {
  type Geometry = import("./geojson.js").Geometry;

  /** Given a projection's description, the coordinates come back as longitude and latitude. */
  export function parseShp(shp: Uint8Array, prj?: string): (Geometry | null)[];
}
