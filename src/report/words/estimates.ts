import type { AreaEstimate, EstimateSummary } from "../../analysis/results/estimate-result.js";
import { ASKED_FOR, counted } from "../../messages/notices.js";
import { short, type ValueWriter } from "../../messages/numbers.js";
import { METHOD_TITLES } from "../../models/methods.js";
import { describeRounds } from "./rounds.js";
import { inUnits } from "./subject.js";
import { scaleName } from "./unit-level.js";

export function because(reason: string): string {
  return reason === ASKED_FOR ? "" : `, because ${reason}`;
}

/** The areas with the lowest and the highest estimate, if any has one. */
export function extremesOf<Row extends AreaEstimate>(rows: readonly Row[]): [Row, Row] | undefined {
  const known = rows.filter(({ estimate }) => estimate !== null);
  const furthest = (sign: number): Row =>
    known.reduce((best, row) => (sign * Number(row.estimate) > sign * Number(best.estimate) ? row : best));
  return known.length === 0 ? undefined : [furthest(-1), furthest(1)];
}

/** What the estimates come to, in a sentence. */
export function describeEstimates(
  rows: readonly AreaEstimate[],
  { subject }: EstimateSummary,
  write: ValueWriter,
): string[] {
  const ends = extremesOf(rows)?.map(
    (row) => `${inUnits(write.value(Number(row.estimate)), subject)} in ${row.label ?? row.area}`,
  );
  return ends ? [`The estimates for ${counted(rows.length, "area")} run from ${ends[0]} to ${ends[1]}.`] : [];
}

/** Where the estimates come from, for a reader who knows no statistics. */
export function describeOrigin({ method, unitLevel, rounds, period }: EstimateSummary): string {
  const when = rounds ? ` They are for ${period}.` : "";
  if (method === "direct") return `Each estimate comes from the survey’s answers in that area alone.${when}`;
  const others = unitLevel?.censusUnits
    ? "the census"
    : `what is known of the other areas${method === "temporal" ? " and rounds" : ""}`;
  return `A survey has few answers from each area, so the estimates combine those answers with ${others}.${when}`;
}

/** What was estimated, which model was used, and why. */
export function describeMethod(summary: EstimateSummary): string {
  return [...describeIndicator(summary), describeModel(summary), ...describeRounds(summary)].join(" ");
}

/** The summary as it bears on one component. Where indicators differ, so do their models and units. */
export function summaryFor(summary: EstimateSummary, name: string | undefined): EstimateSummary {
  const component = summary.components?.find((one) => one.name === name);
  return component?.model
    ? { ...component.model, ...component }
    : { ...summary, subject: (component ?? summary).subject };
}

function describeIndicator({ indicator, below, above }: EstimateSummary): string[] {
  const lines = [above, below].filter((line) => line !== undefined).map((line) => short(line, 6));
  return [
    ...(indicator ? [`The indicator is the ${indicator}.`] : []),
    ...(lines.length > 0
      ? [`The national median puts the ${lines.length > 1 ? "lines" : "line"} at ${lines.join(" and ")}.`]
      : []),
  ];
}

function describeModel({ method, methodReason, assumptions, areas, sampledAreas }: EstimateSummary): string {
  const unsampled = areas - sampledAreas;
  const coverage = unsampled > 0 ? `, ${counted(unsampled, "of which has", "of which have")} no usable sample,` : "";
  if (method === "direct")
    return `No model was used: the direct estimates of ${counted(areas, "area")}${coverage} stand as they are.`;
  return `${counted(areas, "area")}${coverage} ${areas === 1 ? "was" : "were"} estimated by ${METHOD_TITLES[method]}${because(methodReason)}.${assumptions ? ` ${assumptions}` : ""}`;
}

/** The fitted parameters in a sentence or two. */
export function describeParameters(summary: EstimateSummary, write: ValueWriter): string[] {
  const { mean, betweenVariance, spatialCorrelation, fit, aic, bic, correlations } = summary;
  if (mean === null || betweenVariance === null) return [];
  const modelScale = summary.unitLevel ? scaleName(summary.unitLevel) : summary.scale !== "identity" && summary.scale;
  const facts = [
    `${summary.components ? `For ${summary.components[0].name}, the` : "The"} areas' mean is ${write.value(mean)}`,
    `the between-area variance is ${short(betweenVariance)}${modelScale ? ` on the ${modelScale} scale` : ""}${fit ? ` (${fit})` : ""}`,
    ...(spatialCorrelation === null ? [] : [`the spatial correlation is ${short(spatialCorrelation, 2)}`]),
    ...(aic === null || bic === null ? [] : [`AIC ${aic.toFixed(1)}, BIC ${bic.toFixed(1)}`]),
  ];
  if (!correlations) return [`${facts.join("; ")}.`];
  const [first, ...others] = correlations.names;
  const pairs = others
    .slice(0, 8)
    .map((name, k) => `${correlations.matrix[0][k + 1]?.toFixed(2) ?? "unknown"} with ${name}`);
  return [`${facts.join("; ")}.`, `Between areas, the correlation of ${first} is ${pairs.join(", ")}.`];
}
