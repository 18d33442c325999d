import type { Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { pick } from "../../numerics/vectors.js";
import type { RecordDesign } from "../../survey/design/design.js";
import type { RecordSink } from "../../survey/design/scan.js";
import { indicatorsOf } from "../../survey/indicators/indicators.js";
import { hasRelativeLine } from "../../survey/indicators/line.js";
import { type UnitColumns, unitColumnsReader } from "../../survey/indicators/unit-columns.js";
import type { Records } from "../experiment.js";

const NAMES = ["below", "above", "denominators"] as const;

/** Keeps the records' own lines and denominators, so that each subsample can be measured as the file would be. */
export class MeasuredColumns {
  /** It must see each batch before `keep` is called for its rows. */
  readonly sink: RecordSink;
  private readonly design: RecordDesign;
  private readonly kept = NAMES.map((): number[] => []);
  private batch: UnitColumns = {};

  constructor(table: Table, design: RecordDesign) {
    requireSimulable(design);
    this.design = design;
    this.sink = (fields) => {
      const read = unitColumnsReader(table, design, indicatorsOf(design), fields);
      return (rows, values, batch) => {
        this.batch = read(rows, values, batch);
      };
    };
  }

  keep(row: number): void {
    NAMES.forEach((name, k) => {
      const column = this.batch[name];
      if (typeof column === "object") this.kept[k].push(column[row]);
    });
  }

  /** For the kept records, in this order. */
  of(rows: readonly number[]): Records["measure"] {
    const { indicator, below, above } = this.design;
    const columns = Object.fromEntries(
      NAMES.flatMap((name, k) => (this.kept[k].length > 0 ? [[name, pick(this.kept[k], rows)]] : [])),
    );
    const options = {
      indicator,
      below: columns.below ? "below" : below,
      above: columns.above ? "above" : above,
      denominator: columns.denominators && "denominators",
    };
    return { options, columns };
  }
}

function requireSimulable(design: RecordDesign): void {
  const [first, second] = indicatorsOf(design);
  const refusal = (message: string): AreawiseError => new AreawiseError("unsupported-combination", message);
  if (second)
    throw refusal(`Each indicator is modelled on its own, so simulate one ${mention("indicator")} at a time.`);
  if (first.overAreas === "sum")
    throw refusal(
      `A total is modelled per head, so simulate the mean or rate instead: leave ${mention("indicator")} out.`,
    );
  if (design.where?.length && hasRelativeLine(design))
    throw refusal(
      `The national median needs the records that ${mention("where")} leaves out, and the subsamples have none of them. Give the line as a number.`,
    );
}
