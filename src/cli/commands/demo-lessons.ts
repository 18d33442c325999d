// Every true rate is known in a demo, so it can say how its estimates and decisions fared.
import type { AreaDecision, DecideResult } from "../../analysis/results/decide-result.js";
import { counted } from "../../messages/notices.js";
import { hasBudget } from "../../report/words/decisions.js";

type Truth = ReadonlyMap<string, number>;

export function scoreAgainstTruth(
  { areas, summary }: DecideResult,
  truth: Truth,
  one: string,
  several: string,
): string[] {
  const { threshold, direction, penalty } = summary;
  if (threshold === null) return [];
  const isBeyond = (value: number | null | undefined): boolean =>
    typeof value === "number" && (direction === "above" ? value > threshold : value < threshold);
  const tally = (acts: (area: AreaDecision) => boolean): string => {
    const missed = areas.filter((area) => isBeyond(truth.get(area.area)) && !acts(area)).length;
    const needless = areas.filter((area) => !isBeyond(truth.get(area.area)) && acts(area)).length;
    return `miss ${missed} of them and help ${needless} needlessly`;
  };
  const inNeed = counted(areas.filter(({ area }) => isBeyond(truth.get(area))).length, one, several);
  return [
    `In truth, ${inNeed} in need.`,
    hasBudget(summary)
      ? `The awards ${tally(({ award }) => Boolean(award))}; funding every area that qualifies would ${tally(({ action }) => action === "intervene")}.`
      : `These actions ${tally(({ action }) => action === "intervene")}.`,
    `Simply comparing the estimates with the threshold would ${tally(({ estimate }) => isBeyond(estimate))}.`,
    ...(Number(penalty) > 1
      ? ["Helping doubtful areas is insurance against a miss, which pays in some samples and not in others."]
      : []),
  ];
}

/** How the estimates and the survey's own figures compare with the true rates. */
export function accuracyAgainstTruth({ areas, summary }: DecideResult, truth: Truth): string[] {
  const sampled = areas.filter(({ direct, estimate }) => direct !== null && estimate !== null);
  const error = (field: "direct" | "estimate"): string => {
    const total = sampled.reduce((sum, row) => sum + Math.abs((row[field] ?? NaN) - (truth.get(row.area) ?? NaN)), 0);
    return (((summary.unit === "percent" ? 1 : 100) * total) / sampled.length).toFixed(1);
  };
  const covered = areas.filter(({ area, lower, upper }) => {
    const rate = truth.get(area) ?? NaN;
    // The true rates were rounded, and a range may end exactly on one.
    return (lower ?? NaN) - 1e-6 <= rate && rate <= (upper ?? NaN) + 1e-6;
  });
  return [
    `Where there is a sample, the estimates are off by ${error("estimate")} percentage points on average, and the survey alone by ${error("direct")}.`,
    `The likely ranges hold the true rate in ${covered.length} of the ${counted(areas.length, "area")}.`,
  ];
}

/** Whole commands that run from any folder. */
export function nextSteps(isPoverty: boolean): string {
  const steps = isPoverty
    ? [
        ["demo poverty --out map.html", "write this as a report, with the map"],
        ["demo poverty --budget 800000", "see what a larger budget does"],
        ["demo", "try the example with real data"],
      ]
    : [
        ["demo --out report.html", "write this as a report, with a map"],
        ["demo --penalty 1", "count both mistakes as equally bad"],
        ["demo poverty", "make a poverty map and share a budget"],
      ];
  const lines = [...steps, ["app", "use your own data, in a browser"]];
  const width = Math.max(...lines.map(([words]) => words.length));
  const program = programName();
  return ["What to try next:", ...lines.map(([words, why]) => `  ${program} ${words.padEnd(width)}  # ${why}`)].join(
    "\n",
  );
}

/** Someone who came by npm's script or by npx has no areawise on their path. */
function programName(): string {
  const script = process.env.npm_lifecycle_script ?? "";
  if (script.startsWith("node dist/areawise.cjs")) return "node dist/areawise.cjs";
  return /^"?areawise"?$/.test(script) ? "npx areawise" : "areawise";
}
