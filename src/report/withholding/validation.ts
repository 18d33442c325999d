import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import type { QuantityAssessment, ValidatedArea, ValidateResult } from "../../validation/result.js";
import type { Report } from "../page/report.js";
import { keepingOnly, withheldWarnings } from "./rows.js";

const IDENTITY = ["area", "label", "component", "group"];
/** The measures of a group with fewer areas than this would nearly reveal those areas' own figures. */
const LEAST_GROUP = 3;

/** In a validation the direct figures are the local samples'. A merged estimate would give them away too. */
export function withheldValidation({ result }: Report<ValidateResult>, below: number): Report<ValidateResult> {
  if (result.areas.every(({ validationN }) => validationN === null)) {
    throw new AreawiseError(
      "missing-option",
      `${mention("withholdBelow")} must know how many respondents each local sample has. Give their sizes with ${mention("againstSize", "COL")}.`,
    );
  }
  const isSmall = ({ validationN }: ValidatedArea): boolean => (validationN ?? 0) < below;
  const small = result.areas.filter(isSmall);
  const areas = new Set(small.map(({ area }) => area));
  const compared = new Set(result.areas.map(({ area, component }) => JSON.stringify([area, component])));
  // An area that only the validation file has is its local sample alone, of a size that is not recorded.
  const merged = result.merged?.map((row) =>
    areas.has(row.area) || (row.validationWeight > 0 && !compared.has(JSON.stringify([row.area, row.component])))
      ? keepingOnly(row, [...IDENTITY, "independentlyValidated"])
      : row,
  );
  const withoutTinyGroups = <Quantity extends QuantityAssessment>(quantity: Quantity): Quantity => ({
    ...quantity,
    groups: quantity.groups.filter(
      (one) => one.areas >= LEAST_GROUP || !small.some(({ group }) => group === one.group),
    ),
  });
  return {
    result: {
      areas: result.areas.map((row) =>
        isSmall(row) ? keepingOnly(row, [...IDENTITY, "estimate", "se", "validationN"]) : row,
      ),
      merged,
      summary: { ...withoutTinyGroups(result.summary), components: result.summary.components?.map(withoutTinyGroups) },
      warnings: withheldWarnings(result.warnings, areas),
      provenance: result.provenance,
    },
    withheld: { below, areas: [...areas], estimates: [], approximate: false },
  };
}
