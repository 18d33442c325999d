import { fixed, short, type ValueWriter, valueWriter } from "../../messages/numbers.js";
import { describeAgreement, describeCandidates, MEASURE_WORDS, measureText } from "../../report/words/validation.js";
import { VERDICT_NAMES } from "../../validation/explanation.js";
import type {
  Assessment,
  CandidateAssessment,
  GroupAssessment,
  QuantityAssessment,
  ValidatedArea,
  ValidateResult,
} from "../../validation/result.js";
import { MEASURES, type MeasureName } from "../../validation/statistics/measures.js";
import { identityColumns, noteColumn } from "./area-columns.js";
import { type Column, orNull, page, paragraph, table } from "./layout.js";

export function validateText({ areas, summary, merged }: ValidateResult, width: number): string {
  const write = valueWriter(summary.unit, areas);
  const columns: Column<ValidatedArea>[] = [
    ...identityColumns,
    { heading: "Group", text: true, optional: true, cell: ({ group }) => group ?? "" },
    { heading: "Estimate", cell: ({ estimate }) => write.value(estimate) },
    { heading: "SE", cell: ({ se }) => write.value(se) },
    { heading: "n", optional: true, cell: ({ validationN }) => orNull(validationN, short) },
    { heading: "Validation", cell: ({ validation }) => write.value(validation) },
    { heading: "SE", cell: ({ validationSe }) => write.value(validationSe) },
    { heading: "tDiff", cell: ({ tDiff }) => fixed(tDiff, 2) },
    noteColumn,
  ];
  const quantities = summary.components
    ? summary.components.flatMap((one) => [paragraph([`${one.name}:`], width), ...quantityBlocks(one, write, width)])
    : quantityBlocks(summary, write, width);
  return page(
    table(areas, columns, width),
    ...quantities,
    paragraph(summary.explanation, width),
    paragraph(summary.advice, width),
    paragraph(merged ? ["--out FILE or --format csv gives the merged estimates."] : [], width),
  );
}

function quantityBlocks(quantity: QuantityAssessment, write: ValueWriter, width: number): string[] {
  const { groups, candidates = [], uncertainty } = quantity;
  const interval = (measure: MeasureName): string | null => {
    const { lower, upper } = uncertainty[measure];
    return lower === null || upper === null ? null : `${measureText(measure, lower)} to ${measureText(measure, upper)}`;
  };
  return [
    table(
      MEASURES,
      [
        { heading: "Measure", text: true, cell: (measure) => MEASURE_WORDS[measure].name },
        { heading: "Value", cell: (measure) => orNull(quantity[measure], (value) => measureText(measure, value)) },
        { heading: "95% interval", cell: interval },
        { heading: "Ideal", text: true, cell: (measure) => MEASURE_WORDS[measure].ideal },
      ],
      width,
    ),
    table<GroupAssessment>(
      groups,
      [
        { heading: "Group", text: true, cell: ({ group }) => group },
        { heading: "Areas", cell: ({ areas }) => short(areas) },
        measureColumn("Rel. bias (SE)", "relativeBias", false),
        measureColumn("Rel. abs. bias", "relativeAbsoluteBias", true),
        measureColumn("MSE ratio", "mseRatio", false),
        measureColumn("Cover 95%", "coverage95", false),
        measureColumn("Cover 99%", "coverage99", true),
        verdictColumn,
      ],
      width,
    ),
    paragraph(describeAgreement(quantity), width),
    table<CandidateAssessment>(
      candidates,
      [
        { heading: "Candidate", text: true, cell: ({ name }) => name },
        { heading: "RMSE", cell: ({ rmse }) => write.value(rmse) },
        measureColumn("MSE ratio (SE)", "mseRatio", true),
        measureColumn("Cover 95%", "coverage95", true),
        {
          heading: "Behind best",
          cell: ({ behindBest, behindBestSe }) =>
            behindBest === 0 ? "best" : withSe(behindBest, behindBestSe, (value) => fixed(value, 2)),
        },
        verdictColumn,
      ],
      width,
    ),
    paragraph(candidates.length > 0 ? describeCandidates(candidates) : [], width),
  ];
}

const verdictColumn: Column<Assessment> = {
  heading: "Verdict",
  text: true,
  cell: ({ verdict }) => VERDICT_NAMES[verdict],
};

function measureColumn(heading: string, measure: MeasureName, optional: boolean): Column<Assessment> {
  const write = (value: number): string => measureText(measure, value);
  return {
    heading,
    optional,
    cell: (row) => orNull(row[measure], (value) => withSe(value, row.uncertainty[measure].se, write)),
  };
}

function withSe(value: number, se: number | null, write: (value: number) => string): string {
  return se ? `${write(value)} (${write(se).replace("%", "")})` : write(value);
}
