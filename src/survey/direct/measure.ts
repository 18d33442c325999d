import type { Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { quoted } from "../../messages/notices.js";
import type { RecordDesign } from "../design/design.js";
import { KeptRecords } from "../design/kept-records.js";
import { type RecordSink, type ScannedRecords, scanRecords } from "../design/scan.js";
import type { Totals } from "../design/totals.js";
import type { Indicator } from "../indicators/indicator.js";
import { indicatorsOf, isPlainMean, usesLine } from "../indicators/indicators.js";
import { hasRelativeLine, type Lines, linesOf, type ResolvedLine, resolvedLines, SIDES } from "../indicators/line.js";
import { RatioTerms } from "../indicators/ratio-terms.js";
import { type UnitColumns, unitColumnsReader } from "../indicators/unit-columns.js";
import { domainsOf } from "./domains.js";
import { KeptSamples } from "./kept-samples.js";
import { measureOrdered } from "./measure-ordered.js";
import { measureSummed, unitValues } from "./measure-summed.js";
import { type Measurement, measureMean } from "./measurement.js";
import { measureRelative, nationalMedian } from "./relative-line.js";

/** All that one scan of the records gives. */
export interface Measurements {
  records: ScannedRecords;
  indicators: Indicator[];
  /** For each indicator in turn. */
  measurements: Measurement[];
  /** For each outcome in turn. */
  lines: Lines<ResolvedLine>[];
  ratioTerms: RatioTerms;
}

/** Measures every indicator that the design asks for, in one scan. Each of `sinks` sees the records as well. */
export function measure(table: Table, design: RecordDesign, sinks: readonly RecordSink[]): Measurements {
  const indicators = indicatorsOf(design);
  const ratioTerms = new RatioTerms(design.value.length);
  const linesWith = (medians: readonly number[]): Lines<ResolvedLine>[] =>
    design.value.map((_, outcome) => resolvedLines(linesOf(design), medians[outcome]));
  if (isPlainMean(design)) {
    const records = scanRecords(table, design, sinks);
    requireValues(records, table);
    return { records, indicators, measurements: [measureMean(records, design)], lines: linesWith([]), ratioTerms };
  }

  const isRelative = hasRelativeLine(design);
  const streamed = indicators.filter((one) => one.kind === "summed").filter((one) => !(isRelative && usesLine(one)));
  const kept = streamed.length < indicators.length ? new KeptRecords(table.name, isRelative) : undefined;
  let totals: Totals[] = [];
  let fixed: UnitColumns = {};
  const sink: RecordSink = (fields, ofValues) => {
    const read = unitColumnsReader(table, design, indicators, fields);
    const buffers = design.value.map(() => new Float64Array(0));
    totals = streamed.map(() => ofValues.sibling());
    return (rows, values, batch) => {
      fixed = read(rows, values, batch);
      if (fixed.denominators) ratioTerms.add(rows, values, fixed.denominators);
      streamed.forEach((indicator, i) => {
        const terms = values.map((outcome, k) => {
          if (buffers[k].length < rows.length) buffers[k] = new Float64Array(rows.length);
          return unitValues(indicator, outcome, fixed, buffers[k].subarray(0, rows.length));
        });
        totals[i].add(rows, terms, indicator.divisor === "denominator" ? fixed.denominators : undefined);
      });
      // Beside a relative line there may be one other, and that may be a column.
      const ownLines = isRelative ? SIDES.map((side) => fixed[side]).filter((line) => typeof line === "object") : [];
      kept?.add(rows, [...values, ...ownLines]);
    };
  };
  const records = scanRecords(table, design, [sink, ...sinks]);
  requireValues(records, table);

  const samples = kept && new KeptSamples(kept, records, domainsOf(records), design);
  const medians = samples && isRelative ? design.value.map((_, k) => nationalMedian(samples, k, table.name)) : [];
  const [below, above] = SIDES.map((side) =>
    typeof fixed[side] === "object" ? kept?.numbers[design.value.length] : fixed[side],
  );
  const measurements = indicators.map((indicator) => {
    if (indicator.kind === "summed" && streamed.includes(indicator))
      return measureSummed(indicator, { ...records, totals: totals[streamed.indexOf(indicator)] }, design);
    if (samples === undefined) throw new Error("The records were not kept.");
    return indicator.kind === "ordered"
      ? measureOrdered(indicator, samples)
      : measureRelative(indicator, samples, medians, { below, above });
  });
  return { records, indicators, measurements, lines: linesWith(medians.map(({ value }) => value)), ratioTerms };
}

function requireValues({ outcomes }: ScannedRecords, table: Table): void {
  const empty = outcomes.find(({ least, greatest }) => least > greatest);
  if (empty === undefined) return;
  throw new AreawiseError(
    "empty-file",
    `${table.name}: no record with an area has a value in column ${quoted(empty.name)}. Check ${mention("value")}, ${mention("area")} and ${mention("missing")}.`,
    { file: table.name, column: empty.name },
  );
}
