import type { LahiriRaoScenario, SimulatedMeasure, ValidationSimulation } from "../../api/validate/lahiri-rao.js";
import { short } from "../../api/words/numbers.js";
import { MEASURE_WORDS, measureText, percentText, VERDICT_NAMES } from "../../api/words/validation.js";
import { counted } from "../../notices.js";
import { type Column, orNull, page, paragraph, table } from "./layout.js";

const POPULATIONS: Readonly<Record<LahiriRaoScenario, string>> = {
  "lahiri-rao-1": "the model holds",
  "lahiri-rao-2": "the unsampled areas have four times the variance of the others",
  "lahiri-rao-3": "the unsampled areas have a mean of 18, and the others of 16",
  "lahiri-rao-4": "the values follow a skewed size, and the unsampled areas are the smallest",
};

export function lahiriRaoText(
  { results, summary }: Pick<ValidationSimulation, "results" | "summary">,
  width: number,
): string {
  const { scenario, unsampledAreas, replications, validationAreas, localVariance, mean, betweenVariance } = summary;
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
    paragraph(
      [
        `In this population of Dorfman (2018), ${POPULATIONS[scenario]}.`,
        `The Fay–Herriot model finds a mean of ${short(mean)} and a between-area variance of ${short(betweenVariance)}.`,
        `Truth is over all ${counted(unsampledAreas, "unsampled area")}. The other columns are what an analyst would see in ${counted(replications, "validation sample")} of ${validationAreas} of them, with local variance ${localVariance}.`,
      ],
      width,
    ),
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
