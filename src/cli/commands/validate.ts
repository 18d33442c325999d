import { resolveOptions, toggle } from "../../api/options/declare.js";
import { validateGroups } from "../../api/options/validate.js";
import type { Assessment, ValidateResult } from "../../api/validate/result.js";
import { validate } from "../../api/validate/validate.js";
import type { Command, Outcome } from "../command.js";
import { validateText } from "../views/validate.js";

const FAILED_VERDICT = 3;

const shellOptions = {
  strict: toggle(`exit with status ${FAILED_VERDICT} if the verdict is a failure; too little evidence is none`),
} as const;

export const command: Command = {
  groups: { ...validateGroups, Verdict: { ...validateGroups.Verdict, ...shellOptions } },
  example:
    "areawise validate estimates.csv --against check.csv --against-area county --against-value score --against-below 600",
  run(data, { strict: asked, ...given }) {
    const { strict } = resolveOptions(shellOptions, { strict: asked });
    const result = validate(data ?? [], given);
    return {
      result,
      tables: tablesOf(result),
      text: (width) => validateText(result, width),
      status: strict && result.summary.failed ? FAILED_VERDICT : 0,
    };
  },
};

function tablesOf({ areas, merged, summary }: ValidateResult): Outcome["tables"] {
  const quantities = summary.components ?? [{ ...summary, name: undefined }];
  const rowsOf = (part: "groups" | "candidates"): object[] =>
    quantities.flatMap(({ name, ...quantity }) =>
      (quantity[part] ?? []).map((row) => ({ ...(name !== undefined && { component: name }), ...flattened(row) })),
    );
  return [
    { name: "Merged estimates", rows: merged ?? [] },
    { name: "Results", rows: areas },
    { name: "Groups", rows: rowsOf("groups") },
    { name: "Candidates", rows: rowsOf("candidates") },
  ].filter(({ rows }) => rows.length > 0);
}

function flattened({ uncertainty, bias, scatter, ...plain }: Assessment): object {
  return {
    ...plain,
    ...Object.fromEntries(Object.entries(uncertainty).map(([measure, { se }]) => [`${measure}Se`, se])),
    bias: bias?.estimate ?? null,
    biasSe: bias?.se ?? null,
    seFactor: scatter?.seFactor ?? null,
  };
}
