import { short, valueWriter } from "../../messages/numbers.js";
import { describeValidationSample } from "../../report/words/validation.js";
import type { DrawnArea, ValidationSampleResult } from "../../validation/sample/result.js";
import { identityColumns } from "./area-columns.js";
import { orNull, page, paragraph, table } from "./layout.js";

export function validationSampleText({ areas, summary }: ValidationSampleResult, width: number): string {
  const write = valueWriter(
    summary.unit,
    areas.map(({ validationSe }) => ({ se: validationSe, estimate: null })),
  );
  return page(
    paragraph(describeValidationSample(summary), width),
    table(
      summary.groups,
      [
        { heading: "Group", text: true, cell: ({ group }) => group },
        { heading: "Eligible", cell: ({ eligibleAreas }) => short(eligibleAreas) },
        { heading: "Drawn", cell: (group) => short(group.areas) },
      ],
      width,
    ),
    table<DrawnArea>(
      areas,
      [
        ...identityColumns,
        { heading: "Group", text: true, cell: ({ group }) => group ?? "" },
        { heading: "Main survey", cell: ({ n }) => orNull(n, short) },
        { heading: "Interviews", cell: ({ interviews }) => orNull(interviews, short) },
        { heading: "Expected SE", cell: ({ validationSe }) => orNull(validationSe, write.value) },
      ],
      width,
    ),
  );
}
