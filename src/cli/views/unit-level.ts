import type { EstimateSummary } from "../../analysis/results/estimate-result.js";
import { short, type ValueWriter } from "../../messages/numbers.js";
import { agreementName, describeUnitLevel } from "../../report/words/unit-level.js";
import { paragraph, table } from "./layout.js";

/** A unit-level model's checks: sentences, the covariates in both files, and the model beside the survey. */
export function unitLevelText(
  { unitLevel, withinVariance }: EstimateSummary,
  write: ValueWriter,
  width: number,
): string[] {
  if (!unitLevel) return [];
  return [
    paragraph(describeUnitLevel(unitLevel, withinVariance), width),
    table(
      unitLevel.covariates,
      [
        { heading: "Covariate's mean", text: true, cell: ({ name }) => name },
        { heading: "Survey", cell: ({ survey }) => short(survey, 4) },
        {
          heading: unitLevel.censusUnits === null ? "Frame" : "Census",
          cell: ({ population }) => short(population, 4),
        },
        { heading: "SE of gap", cell: ({ se }) => short(se, 2) },
        { heading: "Note", text: true, cell: ({ disagrees }) => (disagrees ? "they disagree" : null) },
      ],
      width,
    ),
    table(
      unitLevel.agreement,
      [
        { heading: "Sampled areas", text: true, cell: agreementName },
        { heading: "Areas", cell: ({ areas }) => String(areas) },
        { heading: "Direct", cell: ({ direct }) => write.value(direct) },
        { heading: "SE", cell: ({ directSe }) => write.value(directSe) },
        { heading: "Model", cell: ({ model }) => write.value(model) },
      ],
      width,
    ),
  ];
}
