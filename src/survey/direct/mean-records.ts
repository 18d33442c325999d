import type { Table } from "../../io/table/table.js";
import type { RecordDesign } from "../design/design.js";
import type { RecordSink } from "../design/scan.js";
import type { Indicator } from "../indicators/indicator.js";
import { isPlainMean, usesLine } from "../indicators/indicators.js";
import { hasRelativeLine } from "../indicators/line.js";
import { unitColumnsReader } from "../indicators/unit-columns.js";
import { AreaRecordSums } from "./area-records.js";
import { unitValues } from "./measure-summed.js";

/**
 * The sums with which a model looks within the areas, and the sink that fills them. Only a mean or a rate of one
 * outcome has them, and it has the same ones whether it is asked for alone or among other indicators.
 */
export function meanRecordSums(
  table: Table,
  design: RecordDesign,
  indicator: Indicator,
): { sums: AreaRecordSums; sink: RecordSink } | undefined {
  const isOneMean = ["mean", "rate"].includes(indicator.name) && design.value.length === 1 && design.by === undefined;
  if (!isOneMean || !design.modelCovariates || indicator.kind !== "summed") return undefined;
  // A line that is a share of the median is not known until the scan is over.
  if (usesLine(indicator) && hasRelativeLine(design)) return undefined;
  const sums = new AreaRecordSums(table, design, design.modelCovariates);
  if (isPlainMean(design) || !usesLine(indicator)) return { sums, sink: sums.sink };
  const sink: RecordSink = (fields, totals) => {
    const read = unitColumnsReader(table, { ...design, denominator: undefined }, [indicator], fields);
    const add = sums.sink(fields, totals);
    return (rows, values, batch) =>
      add(rows, [unitValues(indicator, values[0].subarray(0, rows.length), read(rows, values, batch))], batch);
  };
  return { sums, sink };
}
