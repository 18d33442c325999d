import type { CountrySummary, TrueArea } from "../../api/simulate/result.js";
import { fixed, short, type ValueWriter, valueWriter } from "../../api/words/numbers.js";
import { type MapLayer, shaded } from "../charts/map-layers.js";
import { capitalised } from "../parts/layout.js";
import type { Column } from "../parts/table.js";

export function percent(share: number): string {
  return `${fixed(100 * share, 1)}%`;
}

export function withError(value: number, se: number | null): string {
  if (!se) return short(value);
  // To the error's second digit, or its first if that is large.
  const decimals = Math.min(15, Math.max(0, -Math.floor(Math.log10(se / 3))));
  return `${fixed(value, decimals)} ± ${fixed(se, decimals)}`;
}

/** A row for a sheet: `asked.mean` becomes `askedMean`, and lists are left to sheets of their own. */
function flat(row: object): object {
  const entries = Object.entries(row).flatMap(([key, value]): [string, unknown][] => {
    if (typeof value !== "object" || value === null) return [[key, value]];
    return Array.isArray(value)
      ? []
      : Object.entries(flat(value)).map(([inner, item]) => [key + capitalised(inner), item]);
  });
  return Object.fromEntries(entries);
}

/** Rows with the same fields throughout, where a part that some lack was flattened in others. */
export function sheetRows(rows: readonly object[]): object[] {
  const flattened = rows.map(flat);
  const blank = Object.fromEntries(flattened.flatMap(Object.keys).map((key) => [key, null]));
  return flattened.map((row) => ({ ...blank, ...row }));
}

type Tried = TrueArea & { n: number | null; wrongAction: number };

export function triedColumns(write: ValueWriter): Column<Tried>[] {
  return [
    { heading: "True value", value: ({ truth }) => truth, write: write.value },
    { heading: "In need", isText: true, value: ({ inNeed }) => (inNeed ? "Yes" : "No") },
    { heading: "Population", value: ({ population }) => population },
    { heading: "Sample", value: ({ n }) => n },
    { heading: "Wrong action", value: ({ wrongAction }) => wrongAction, write: percent },
  ];
}

export function triedLayers(
  rows: readonly Tried[],
  write: ValueWriter,
  under: string,
): Record<string, () => MapLayer<Tried>> {
  return {
    "Wrong action": () => ({
      title: "The chance of the wrong action",
      about: `How often each area is missed, or selected needlessly, under ${under}.`,
      ...shaded(
        rows,
        ({ wrongAction }) => wrongAction,
        (share) => `${short(100 * share)}%`,
        [0.01, 0.05, 0.1, 0.25, 0.5],
      ),
    }),
    "True values": () => ({
      title: "True values",
      about: "What the survey tries to find.",
      ...shaded(rows, ({ truth }) => truth, write.exact),
    }),
    Samples: () => ({
      title: "Sample sizes",
      about: "The interviews in each area.",
      ...shaded(rows, ({ n }) => n, short),
    }),
  };
}

export function describeTried({ truth, wrongAction }: Tried, write: ValueWriter): string {
  return `truly ${write.value(truth)}; wrong action in ${percent(wrongAction)} of samples`;
}

/** True values have no standard error to set their decimals, so a tenth of each stands in. */
export function truthWriter(unit: CountrySummary["unit"], rows: readonly TrueArea[]): ValueWriter {
  return valueWriter(
    unit,
    rows.map(({ truth }) => ({ estimate: truth, se: Math.abs(truth) / 10 })),
  );
}
