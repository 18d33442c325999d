import type { DecideResult } from "../analysis/results/decide-result.js";
import type { GroupEstimate, PeriodEstimate } from "../analysis/results/estimate-result.js";
import type { RuleSimulation } from "../simulation/results/result.js";
import type { Assessment, ValidateResult } from "../validation/result.js";
import { moneySheets } from "./money-sheets.js";
import type { AnyResult } from "./page/report.js";
import type { Sheet } from "./sheet.js";

/** A result as flat tables, for a workbook. The first is also its CSV. */
export function sheetsOf(
  result: AnyResult & {
    results?: readonly object[];
    groups?: readonly GroupEstimate[];
    periods?: readonly PeriodEstimate[];
  },
): Sheet[] {
  const { areas, groups, periods, results, provenance } = result;
  if (provenance.command === "validate") return validationSheets(result as ValidateResult);
  const ofGroups = groups
    ? [{ name: "Groups", rows: groups.map((group) => ({ ...group, areas: group.areas.length })) }]
    : [];
  const ofMoney = provenance.command === "decide" ? moneySheets(result as DecideResult) : [];
  if (!results)
    return [
      { name: "Results", rows: areas },
      ...ofMoney,
      ...ofGroups,
      ...(periods ? [{ name: "Rounds", rows: periods }] : []),
    ];
  return [
    { name: "Areas", rows: areas },
    { name: "Results", rows: results.flatMap((row) => ("provisions" in row ? ruleRows(row as RuleSimulation) : row)) },
  ];
}

/** A row for each provision, and columns for the money asked. */
function ruleRows({ asked, provisions, ...scores }: RuleSimulation): object[] {
  const money = asked && {
    askedMean: asked.mean,
    askedSd: asked.sd,
    askedLower: asked.lower,
    askedMedian: asked.median,
    askedUpper: asked.upper,
    askedOverBudget: asked.overBudget,
  };
  return (provisions.length > 0 ? provisions : [{}]).map((provision) => ({ ...scores, ...money, ...provision }));
}

function validationSheets({ areas, merged, summary }: ValidateResult): Sheet[] {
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
