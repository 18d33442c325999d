import { lookUpColumn } from "../../io/table/columns.js";
import type { NumberRequest, Table } from "../../io/table/table.js";
import { clamp, sum, tabulate, withRoom } from "../../numerics/vectors.js";
import type { RecordDesign } from "../design/design.js";
import type { RecordSink, ScannedRecords } from "../design/scan.js";
import type { Rows } from "../design/totals.js";
import type { Domains } from "./domains.js";
import type { AreaRecords, RecordSummary } from "./record-summary.js";

// The sums kept for each cell, which are followed by Σwd for the outcome and for each covariate.
const [COUNT, W, WW, LEAST_W, PLAIN, WD] = [0, 1, 2, 3, 4, 5];

/** Weights that average less than this may only be relative ones. */
const LEAST_EXPANSION = 5;

/** Those of the covariates that the respondents have values of too, and how to read them. */
export function covariatesOfRecords(
  table: Table,
  { value }: Pick<RecordDesign, "value">,
  covariates: readonly string[],
): { name: string; request: NumberRequest }[] {
  return covariates.flatMap((name) => {
    const column = lookUpColumn(table, name);
    const isOwn = column !== undefined && column !== lookUpColumn(table, value[0]);
    return isOwn ? [{ name, request: { column, keepWords: true, yesNo: true } }] : [];
  });
}

/** Gathers each area's means and cross-products, and those of its clusters, as the records pass. */
export class AreaRecordSums {
  private readonly design: RecordDesign;
  private readonly names: readonly string[];
  private readonly requests: NumberRequest[];
  private readonly width: number;
  private readonly hasGaps: Uint8Array;
  private cells: Float64Array = new Float64Array();
  /** For each domain: its first record, from which deviations are taken so that large values keep their digits. */
  private centres: Float64Array = new Float64Array();
  private products: Float64Array = new Float64Array();

  /** `covariates` are those whose area means are known. Any that the table lacks is left to the model of the areas. */
  constructor(table: Table, design: RecordDesign, covariates: readonly string[]) {
    this.design = design;
    const own = covariatesOfRecords(table, design, covariates);
    this.names = own.map(({ name }) => name);
    this.requests = own.map(({ request }) => request);
    this.width = 1 + this.names.length;
    this.hasGaps = new Uint8Array(this.width);
  }

  readonly sink: RecordSink = (fields) => {
    const asked = this.requests.map((request) => fields.addNumber(request));
    return (rows, [outcome], batch) => this.add(rows, [outcome, ...asked.map(({ field }) => batch.numbers[field])]);
  };

  private add({ length, domain, cell, weight }: Rows, values: readonly Float64Array[]): void {
    const { width } = this;
    const stride = WD + width;
    let [lastCell, lastDomain] = [0, 0];
    for (let row = 0; row < length; row++) {
      if (cell[row] < 0) continue;
      if (cell[row] > lastCell) lastCell = cell[row];
      if (domain[row] > lastDomain) lastDomain = domain[row];
    }
    this.cells = withRoom(this.cells, (lastCell + 1) * stride, 0);
    this.centres = withRoom(this.centres, (lastDomain + 1) * width, NaN);
    this.products = withRoom(this.products, (lastDomain + 1) * width * width, 0);
    const { cells, centres, products, hasGaps } = this;
    const [outcome] = values;
    const deviation = new Float64Array(width);
    for (let row = 0; row < length; row++) {
      const w = weight[row];
      if (cell[row] < 0 || !(w > 0) || Number.isNaN(outcome[row])) continue;
      const at = cell[row] * stride;
      const own = domain[row] * width;
      for (let j = 0; j < width; j++) {
        if (Number.isNaN(centres[own + j])) centres[own + j] = values[j][row];
        let d = values[j][row] - centres[own + j];
        if (Number.isNaN(d)) [d, hasGaps[j]] = [0, 1];
        deviation[j] = d;
        cells[at + WD + j] += w * d;
        for (let k = 0; k <= j; k++) products[(own + j) * width + k] += w * d * deviation[k];
      }
      if (cells[at + COUNT]++ === 0 || w < cells[at + LEAST_W]) cells[at + LEAST_W] = w;
      cells[at + W] += w;
      cells[at + WW] += w * w;
      cells[at + PLAIN] += deviation[0];
    }
  }

  /** `factor` takes the outcome from the file's numbers to the result's. */
  summary(records: ScannedRecords, domains: Domains, factor: number): RecordSummary {
    const stride = WD + this.width;
    const fractions = records.strata.fractions();
    const used = domains.cellsOf.map((cells) => cells.filter((cell) => this.cells[cell * stride + COUNT] > 0));
    const areas = used.map((cells) => (cells.length > 0 ? this.areaOf(records, cells, fractions, factor) : undefined));
    const total = (field: "weight" | "respondents"): number => sum(areas.map((area) => area?.[field] ?? 0));
    return {
      covariates: this.names.map((name, j) => ({ name, hasGaps: this.hasGaps[j + 1] === 1 })),
      areas,
      leastValue: factor * records.outcomes[0].least,
      hasExpansionWeights:
        this.design.weight !== undefined &&
        total("weight") >= LEAST_EXPANSION * total("respondents") &&
        used.every((cells) => cells.every((cell) => this.cells[cell * stride + LEAST_W] > 0.5)),
    };
  }

  private areaOf(
    { totals, strata }: ScannedRecords,
    cells: readonly number[],
    fractions: readonly number[],
    factor: number,
  ): AreaRecords {
    const { width } = this;
    const sumOf = (cell: number, field: number): number => this.cells[cell * (WD + width) + field];
    const total = (field: number): number => cells.reduce((all, cell) => all + sumOf(cell, field), 0);
    const stratumOf = (cell: number): number =>
      strata.clusters?.first[totals.cells.second[cell]] ?? totals.cells.second[cell];
    const own = totals.cells.first[cells[0]] * width;
    const scale = (j: number): number => (j === 0 ? factor : 1);
    const [respondents, weight] = [total(COUNT), total(W)];
    const shift = tabulate(width, (j) => total(WD + j) / weight);

    // No cluster's chance of selection is below that of its own units, so the least weight bounds that chance.
    const leastWeights = new Map<number, number>();
    for (const cell of cells)
      leastWeights.set(stratumOf(cell), Math.min(leastWeights.get(stratumOf(cell)) ?? Infinity, sumOf(cell, LEAST_W)));
    const unitsByFraction = sum(cells.map((cell) => sumOf(cell, COUNT) / fractions[stratumOf(cell)]));
    return {
      respondents,
      weight,
      kishSize: clamp((weight * weight) / total(WW), 1, respondents),
      // A mean over people counts each record by its persons, which only the weighted mean does.
      plainMean: this.design.persons
        ? factor * (this.centres[own] + shift[0])
        : (factor * (this.centres[own] * respondents + total(PLAIN))) / respondents,
      mean: shift.map((d, j) => scale(j) * (this.centres[own + j] + d)),
      products: tabulate(width * width, (at) => {
        const [j, k] = [Math.floor(at / width), at % width];
        const raw = this.products[(own + Math.max(j, k)) * width + Math.min(j, k)];
        return scale(j) * scale(k) * (raw / weight - shift[j] * shift[k]);
      }),
      clusters: (strata.clusters ? cells : []).map((cell) => ({
        share: sumOf(cell, W) / weight,
        kishSize: sumOf(cell, W) ** 2 / sumOf(cell, WW),
        deviation: shift.map((d, j) => scale(j) * (sumOf(cell, WD + j) / sumOf(cell, W) - d)),
      })),
      unitsInClusters: sum(cells.map((cell) => sumOf(cell, W) / (leastWeights.get(stratumOf(cell)) ?? NaN))),
      unitsByFraction: Number.isFinite(unitsByFraction) ? unitsByFraction : NaN,
      fraction: Number.isFinite(unitsByFraction) ? respondents / unitsByFraction : NaN,
    };
  }
}
