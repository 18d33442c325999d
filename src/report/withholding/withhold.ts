import type { AreaDecision, DecideResult, DecideSummary } from "../../analysis/results/decide-result.js";
import type { EstimateResult, EstimateSummary } from "../../analysis/results/estimate-result.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import type { Diagnostics } from "../../models/diagnostics/diagnose.js";
import type { ValidateResult } from "../../validation/result.js";
import type { Report, StoredBasis } from "../page/report.js";
import { isSmall, withheldEvidence } from "./evidence.js";
import { withheldGroups, withoutGapsInRanks } from "./ranks-and-groups.js";
import { withheldRounds } from "./rounds.js";
import { hasSmallSample, keepingOnly, revealsDirect, withheldWarnings } from "./rows.js";
import { withheldValidation } from "./validation.js";

const IDENTITY = ["area", "label", "component", "population", "n", "effectiveN"];
const MODEL = [
  "estimate",
  "se",
  "lower",
  "upper",
  "rank",
  "rankLower",
  "rankUpper",
  "change",
  "changeLower",
  "changeUpper",
];

export function canWithhold(command: string): boolean {
  return ["decide", "estimate", "validate"].includes(command);
}

/** The report without the direct figures of areas that have fewer than `below` respondents. */
export function withheldReport(report: Report, below: number): Report {
  const { command } = report.result.provenance;
  const whole = report.result as EstimateResult;
  if (command === "decide" && report.basis)
    return withheldRounds(withheldDecision(report as Report<DecideResult>, report.basis, below), whole, below);
  if (command === "estimate")
    return withheldRounds(withheldEstimates(report as Report<EstimateResult>, below), whole, below);
  if (command === "validate") return withheldValidation(report as Report<ValidateResult>, below);
  throw new AreawiseError(
    "unsupported-combination",
    `${mention("withholdBelow")} does not apply to ${command}, whose report shows no survey's direct estimates. Leave it out.`,
  );
}

function unknownSizes(): AreawiseError {
  return new AreawiseError(
    "missing-option",
    `${mention("withholdBelow")} must know how many respondents each area has. Give the sample sizes with ${mention("size", "COL")}.`,
  );
}

function withheldEstimates({ result, outlines }: Report<EstimateResult>, below: number): Report<EstimateResult> {
  const sized = new Set(result.areas.filter(({ n }) => n !== null).map(({ component }) => component));
  if (sized.size === 0) throw unknownSizes();
  const areas = new Set(
    result.areas.filter((row) => sized.has(row.component) && hasSmallSample(row, below)).map(({ area }) => area),
  );
  const estimates = new Set<string>();
  const rows = result.areas.map((row) => {
    // A contrast has no sample of its own, and would give a withheld component away.
    if (!(sized.has(row.component) ? hasSmallSample(row, below) : areas.has(row.area))) return row;
    if (revealsDirect(row)) estimates.add(row.area);
    return keepingOnly(row, revealsDirect(row) ? IDENTITY : [...IDENTITY, ...MODEL]);
  });
  return {
    result: {
      areas: withoutGapsInRanks(rows),
      groups: withheldGroups(result.groups, estimates),
      summary: withheldSummary(result.summary, areas),
      warnings: withheldWarnings(result.warnings, areas),
      provenance: result.provenance,
    },
    outlines,
    withheld: { below, areas: [...areas], estimates: [...estimates], approximate: false },
  };
}

function withheldDecision(
  { result, outlines }: Report<DecideResult>,
  basis: StoredBasis,
  below: number,
): Report<DecideResult> {
  const small = smallAreas(basis, below);
  const hidden = basis.rows.map((row, area) => small[area] && revealsDirect(row));
  const codesOf = (flags: readonly boolean[]): string[] =>
    basis.rows.filter((_, area) => flags[area]).map(({ area }) => area);
  const areas = new Set(codesOf(small));
  const estimateFields = (area: number): string[] => (hidden[area] ? IDENTITY : [...IDENTITY, ...MODEL]);
  const decided = result.areas.map((row, place) => {
    const area = basis.shown[place];
    return small[area] ? keepingOnly(row, [...estimateFields(area), ...decisionFields(result, hidden[area])]) : row;
  });
  const groups = withheldGroups(result.groups, new Set(codesOf(hidden)));
  const shown = hidden.includes(true)
    ? withoutSums(decided, result.summary)
    : { areas: decided, summary: result.summary };
  return {
    result: {
      areas: withoutGapsInRanks(shown.areas),
      groups,
      summary: withheldSummary(shown.summary, areas),
      warnings: withheldWarnings(result.warnings, areas),
      provenance: result.provenance,
    },
    basis: {
      ...basis,
      rows: withoutGapsInRanks(
        basis.rows.map((row, area) => (small[area] ? keepingOnly(row, estimateFields(area)) : row)),
      ),
      groups,
      summary: withheldSummary(basis.summary, areas),
      warnings: withheldWarnings(basis.warnings, areas),
      evidence: withheldEvidence(
        basis.evidence,
        below,
        (area) => small[area],
        (area) => hidden[area],
      ),
    },
    outlines,
    withheld: { below, areas: [...areas], estimates: codesOf(hidden), approximate: false },
  };
}

/** A sum over all the areas, less the terms that are shown, would give a hidden area's term. The chances of `top` sum to it. */
function withoutSums(rows: AreaDecision[], summary: DecideSummary): Pick<DecideResult, "areas" | "summary"> {
  const areas = summary.top === null ? rows : rows.map((row) => ({ ...row, probability: null, expectedRegret: null }));
  const weightOf = ({ population }: AreaDecision): number => (population === undefined ? 1 : (population ?? 0));
  const expectedRegret = areas.reduce((total, row) => total + (row.expectedRegret ?? 0) * weightOf(row), 0);
  return {
    areas,
    summary: { ...summary, expectedRegret, areasBeyond: null, areasBeyondLower: null, areasBeyondUpper: null },
  };
}

function smallAreas({ rows, evidence: { multivariate } }: StoredBasis, below: number): boolean[] {
  if (rows.some(({ n }) => n !== null)) return rows.map((row) => hasSmallSample(row, below));
  const contrasted = multivariate?.components.samples.filter((_, k) => multivariate.combination[k] !== 0) ?? [];
  if (!contrasted.some(({ size }) => size)) throw unknownSizes();
  return rows.map((_, area) => contrasted.some((sample) => isSmall(sample, area, below)));
}

/**
 * The decision's fields that a small area keeps. The action is always kept; a figure from which its sample could be
 * recovered is not.
 */
function decisionFields({ summary: { rule, budget }, provenance }: DecideResult, isHidden: boolean): string[] {
  const fromModel = !isHidden && (rule === "posterior" || rule === "plug-in");
  const [optimal, ...others] = budget?.provisions ?? [];
  // Every provision but the optimal one pays by the policy estimate, and the optimum may be one of them.
  const paidByModel =
    !isHidden &&
    budget?.provision === "optimal" &&
    others.every((other) => other.expectedLoss !== optimal.expectedLoss);
  return [
    ...["threshold", "penalty", "action", "impasse"],
    ...(isHidden ? [] : ["probability", "expectedRegret", "resurveyValue", "resurveyRank"]),
    ...(fromModel ? ["breakEvenPenalty"] : []),
    ...(fromModel || paidByModel || provenance.options.cost !== undefined ? ["award"] : []),
    ...(fromModel || provenance.options.cost !== undefined ? ["ask", "status"] : []),
  ];
}

function withheldSummary<Summary extends EstimateSummary>(summary: Summary, areas: ReadonlySet<string>): Summary {
  const masked = (diagnostics: Diagnostics | null): Diagnostics | null =>
    diagnostics && {
      ...diagnostics,
      outliers: diagnostics.outliers.map((one) => (areas.has(one.area) ? { area: "(withheld)", residual: NaN } : one)),
    };
  // A group's direct figure, less those of its other areas, would give back a withheld one.
  const withoutGroups = ({ unitLevel }: Pick<EstimateSummary, "unitLevel">): Pick<EstimateSummary, "unitLevel"> =>
    unitLevel && areas.size > 0
      ? {
          unitLevel: {
            ...unitLevel,
            agreement: [],
            areaResiduals: { ...unitLevel.areaResiduals, quantiles: [], byFitted: [] },
          },
        }
      : {};
  return {
    ...summary,
    ...withoutGroups(summary),
    diagnostics: masked(summary.diagnostics),
    components: summary.components?.map((one) => ({
      ...one,
      diagnostics: masked(one.diagnostics),
      ...(one.model && { model: { ...one.model, ...withoutGroups(one.model) } }),
    })),
    // A point of the fitted distribution can sit on one outlying area's own figure.
    support: undefined,
  };
}
