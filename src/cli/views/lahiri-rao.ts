import { percentText } from "../../messages/numbers.js";
import { describeLahiriRao } from "../../report/words/lahiri-rao.js";
import { MEASURE_WORDS, measureText } from "../../report/words/validation.js";
import type { SimulatedMeasure, ValidationSimulation } from "../../simulation/lahiri-rao/study.js";
import { VERDICT_NAMES } from "../../validation/explanation.js";
import { type Column, orNull, page, paragraph, table } from "./layout.js";

export function lahiriRaoText(
  { results, summary }: Pick<ValidationSimulation, "results" | "summary">,
  width: number,
): string {
  const figure = (
    heading: string,
    field: Exclude<keyof SimulatedMeasure, "measure">,
    optional = false,
  ): Column<SimulatedMeasure> => ({
    heading,
    optional,
    cell: (row) => orNull(row[field], (value) => measureText(row.measure, value)),
  });
  return page(
    paragraph(describeLahiriRao(summary), width),
    table(
      results,
      [
        { heading: "Measure", text: true, cell: ({ measure }) => MEASURE_WORDS[measure].name },
        figure("Truth", "truth"),
        figure("First sample", "firstSample"),
        figure("Mean", "mean"),
        figure("SD", "sd"),
        figure("Least", "least", true),
        figure("Greatest", "greatest", true),
      ],
      width,
    ),
    table(
      summary.verdicts,
      [
        { heading: "Verdict", text: true, cell: ({ verdict }) => VERDICT_NAMES[verdict] },
        { heading: "Samples", cell: ({ share }) => percentText(share) },
      ],
      width,
    ),
  );
}
