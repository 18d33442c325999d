import { type TableData, tableFrom } from "../../io/table/memory.js";
import type { Table } from "../../io/table/table.js";
import { prefixed } from "../../messages/mentions.js";
import { type LongLayout, widened } from "../../survey/areas/long-table.js";
import { withLookup } from "../../survey/areas/lookup.js";
import { type Input, inputOf } from "../provenance.js";

export interface ReshapeOptions extends Partial<LongLayout> {
  lookup?: TableData;
  lookupBy?: string;
  cluster?: string;
  keepCodes?: boolean;
}

export interface Reshaped<Options> {
  table: Table;
  /** The options that are still to be applied to it. */
  options: Options;
  /** The further files that were read. Call it once the table has been scanned. */
  inputs(): Input[];
}

/** The table as the rest of the program reads it: made wide if it is long, and with a lookup's columns added. */
export function reshaped<Options extends ReshapeOptions>(
  table: Table,
  given: Options,
  role = "data",
): Reshaped<Options> {
  const { long, area = "area", lookupBy, cluster = "", keepCodes } = given;
  const options = { ...given, long: undefined, lookup: undefined, lookupBy: undefined };
  if (long !== undefined) {
    const wide = widened(table, { ...given, long, area });
    return { table: wide.table, options: { ...options, where: wide.where }, inputs: () => [] };
  }
  if (given.lookup === undefined) return { table, options, inputs: () => [] };
  const lookup = tableFrom(given.lookup, "the lookup");
  const option = lookupBy === undefined ? "cluster" : "lookupBy";
  const joined = withLookup(table, lookup, { by: lookupBy ?? cluster, option, keepCodes });
  return { table: joined.table, options, inputs: () => [inputOf(prefixed(role, "lookup"), lookup, joined.sha256())] };
}
