import type { Field, FieldList } from "../../io/table/fields.js";
import type { Batch, Table, TextColumn } from "../../io/table/table.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { indicesWhere } from "../../numerics/vectors.js";
import { largerAreaColumn, namesSmallerAreas } from "./column-names.js";
import { isMissingCode } from "./doubtful-codes.js";
import type { AreaKey } from "./key.js";

/** An area with fewer records could lie in one region by chance. */
const ENOUGH_RECORDS = 4;

/**
 * Looks for one name that stands for two areas, as a district called Central in each of two regions does. The regions
 * come from a column that is named like one, or else from the strata.
 */
export class Namesakes {
  private readonly table: Table;
  private readonly key: AreaKey;
  private readonly region: Field;
  private readonly areStrata: boolean;
  /** For each area: its first region, another region or -1, and its number of records, as far as they were counted. */
  private readonly first: number[] = [];
  private readonly other: number[] = [];
  private readonly records: number[] = [];
  /** For each area with enough records, its first region; else -2. Further records in that region tell nothing new. */
  private settled = new Int32Array(0);
  private regions: TextColumn | undefined;

  /** Undefined if the table has nothing to judge by. */
  static watch(table: Table, key: AreaKey, strata: Field | undefined, fields: FieldList): Namesakes | undefined {
    if (key.parts.length > 1) return undefined;
    const column = largerAreaColumn(table, [key.parts[0].column]);
    const region = column === undefined ? strata : fields.addClue(column);
    return region && new Namesakes(table, key, region, column === undefined);
  }

  private constructor(table: Table, key: AreaKey, region: Field, areStrata: boolean) {
    this.table = table;
    this.key = key;
    this.region = region;
    this.areStrata = areStrata;
  }

  /** `counts` is 1 for the records that lie in an area. */
  add({ texts, length }: Batch, areas: TextColumn, counts: Uint8Array): void {
    const { first, other, records } = this;
    this.regions = texts[this.region.field];
    const { codes, levels } = this.regions;
    while (first.length < areas.levels.length) {
      first.push(-1);
      other.push(-1);
      records.push(0);
    }
    if (this.settled.length < first.length) this.settled = new Int32Array(2 * first.length).fill(-2);
    const { settled } = this;
    const areaCodes = areas.codes;
    for (let row = 0; row < length; row++) {
      const area = areaCodes[row];
      const region = codes[row];
      if (counts[row] === 0 || settled[area] === region) continue;
      if (++records[area] >= ENOUGH_RECORDS) settled[area] = first[area];
      if (region === first[area] || other[area] >= 0 || region < 0 || isMissingCode(levels[region])) continue;
      if (first[area] < 0) first[area] = region;
      else other[area] = region;
    }
  }

  notices(areas: TextColumn): Notice[] {
    const { table, first, other, regions } = this;
    const split = indicesWhere(other.length, (area) => other[area] >= 0);
    if (!regions || split.length === 0 || !this.shouldBeNested(split, areas)) return [];
    const [areaName, regionName] = [this.key.parts[0], this.region].map(({ column }) => table.columns[column]);
    const [area] = split;
    const both = [first[area], other[area]].map((region) => regions.labels[region] ?? regions.levels[region]);
    const more =
      split.length > 1 ? `, and so ${split.length === 2 ? "does" : "do"} ${counted(split.length - 1, "other")}` : "";
    const message = `${table.name}: the area ${quoted(areas.labels[area] ?? areas.levels[area])} has records in more than one ${quoted(regionName)} (${listed(both)})${more}. Each was taken as one area. If different areas share a name, give ${mention("area", `${regionName},${areaName}`)}.`;
    return [{ code: "one-name-for-two-areas", message }];
  }

  /** Strata often cut across areas, so a split area is suspect only where nearly all the others are whole. */
  private shouldBeNested(split: readonly number[], areas: TextColumn): boolean {
    const { areStrata, other, records } = this;
    const whole = other.filter((region, area) => region < 0 && records[area] >= ENOUGH_RECORDS).length;
    if (areStrata) return new Set(this.first).size >= 3 && whole >= 8 * split.length;
    // Districts that are numbered from 1 within each region are nearly all split.
    const areNumbered = split.every((area) => /^\d+$/.test(areas.levels[area]));
    return whole >= 3 * split.length || (areNumbered && namesSmallerAreas(this.table, this.key.parts[0].column));
  }
}
