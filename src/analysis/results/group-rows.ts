import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice } from "../../messages/notices.js";
import { clamp, filled, finiteOrNull, pick, sum } from "../../numerics/vectors.js";
import { type Terms, weightedSums } from "../../predictive/sums/weighted-sums.js";
import type { FittedTarget } from "../fitting.js";
import { withGroupEffects } from "../group-effects.js";
import type { Group } from "../study/groups.js";
import type { Study } from "../study/study.js";
import { greatestOf, type Target } from "../study/targets.js";
import type { GroupEstimate } from "./estimate-result.js";

/** The groups' rows, if any were asked for. Each group has one for every target. */
export function groupRows(
  study: Study,
  fitted: readonly FittedTarget[],
): { groups?: GroupEstimate[]; notices: Notice[] } {
  const { options, population, loaded } = study;
  if (study.groups.length === 0) return { notices: [] };
  const sums = fitted.map((one) =>
    withGroupEffects(
      study.groups,
      study.groups.map((group) => termsOf(group, one.target, study)),
      one,
    ),
  );
  const terms = sums.map((one) => one.terms);
  const byTarget = fitted.map(({ analysis }, k) =>
    weightedSums(analysis.prediction, terms[k], (100 - options.level) / 200),
  );
  const groups = study.groups.flatMap(({ by, name, areas }, place) =>
    fitted.map(({ target }, k): GroupEstimate => {
      const { estimate, se, lower, upper } = byTarget[k][place];
      const greatest = greatestOf(target);
      const known = (value: number): number | null =>
        terms[k][place].areas.length > 0 ? finiteOrNull(value + 0 * estimate) : null;
      const bounded = (end: number): number =>
        greatest === undefined ? end : clamp(end, Math.min(0, estimate), Math.max(greatest, estimate));
      return {
        by,
        group: name,
        ...(study.targets.length > 1 && { component: target.name }),
        ...(population && { population: sum(pick(population, areas)) }),
        estimate: known(estimate),
        se: known(se),
        lower: known(bounded(lower)),
        upper: known(bounded(upper)),
        areas: areas.map((area) => loaded.direct.areas[area]),
      };
    }),
  );
  return { groups, notices: [...noticesOf(groups, fitted, study), ...sums.flatMap(({ notices }) => notices)] };
}

/** An area without people has no weight, so it need have no estimate. */
function termsOf({ areas }: Group, { column }: Target, { population = new Float64Array() }: Study): Terms {
  if (column.indicator?.overAreas === "neither") return { areas: [], weights: new Float64Array() };
  if (column.indicator?.overAreas === "sum") return { areas, weights: filled(areas.length, 1) };
  const peopled = areas.filter((area) => population[area] > 0);
  const people = pick(population, peopled);
  const total = sum(people);
  return { areas: peopled, weights: people.map((count) => count / total) };
}

function noticesOf(groups: readonly GroupEstimate[], fitted: readonly FittedTarget[], { options }: Study): Notice[] {
  const indicators = fitted.map(({ target }) => target.column.indicator);
  const isApart = (k: number): boolean => indicators[k % fitted.length]?.overAreas === "neither";
  const notices: Notice[] = indicators.flatMap((indicator, k) => {
    const message = `A group's ${indicator?.title} does not follow from those of its areas, so the groups have none. To estimate it, give the groups' column as ${mention("area")}.`;
    return isApart(k) && indicators.indexOf(indicator) === k ? [{ code: "group-not-an-average", message }] : [];
  });
  const lacking = groups.filter(({ estimate }, row) => estimate === null && !isApart(row));
  const unknown = [...new Set(lacking.map(({ group }) => group))];
  if (unknown.length > 0) {
    notices.push({
      code: "group-not-estimated",
      message: `${counted(unknown.length, "group has", "groups have")} no people, or an area without an estimate, and so no estimate: ${listed(unknown)}. Any ${mention("method")} but direct predicts every area.`,
    });
  }
  if (options.by !== undefined) {
    notices.push({
      code: "groups-by-whole-population",
      message: `In the groups, every subpopulation is weighted by the areas' whole populations. To weight one by its own, pick it with ${mention("where")} and give its ${mention("population")}.`,
    });
  }
  return notices;
}
