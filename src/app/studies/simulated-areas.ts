import { percent, short, type ValueWriter, valueWriter } from "../../messages/numbers.js";
import type { CountrySummary, TrueArea } from "../../simulation/results/result.js";
import { type MapLayer, shaded } from "../charts/map-layers.js";
import type { Column } from "../parts/table.js";

type SimulatedArea = TrueArea & { n: number | null; wrongAction: number };

export function simulatedColumns(write: ValueWriter): Column<SimulatedArea>[] {
  return [
    { heading: "True value", value: ({ truth }) => truth, write: write.value },
    { heading: "In need", isText: true, value: ({ inNeed }) => (inNeed ? "Yes" : "No") },
    { heading: "Population", value: ({ population }) => population },
    { heading: "Sample", value: ({ n }) => n },
    { heading: "Wrong action", value: ({ wrongAction }) => wrongAction, write: percent },
  ];
}

export function simulatedLayers(
  rows: readonly SimulatedArea[],
  write: ValueWriter,
  under: string,
): Record<string, () => MapLayer<SimulatedArea>> {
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

export function describeSimulated({ truth, wrongAction }: SimulatedArea, write: ValueWriter): string {
  return `truly ${write.value(truth)}; wrong action in ${percent(wrongAction)} of samples`;
}

/** True values have no standard error to set their decimals, so a tenth of each stands in. */
export function truthWriter(unit: CountrySummary["unit"], rows: readonly TrueArea[]): ValueWriter {
  return valueWriter(
    unit,
    rows.map(({ truth }) => ({ estimate: truth, se: Math.abs(truth) / 10 })),
  );
}
