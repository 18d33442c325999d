import { indicesWhere } from "../../../numerics/vectors.js";
import { recordsOf } from "../../../survey/census/respondents.js";
import type { ModelInput } from "../../model.js";
import { microdataOf } from "../microdata.js";
import type { GroupAgreement } from "./summary.js";

const FIFTHS = ["lowest", "second", "middle", "fourth", "highest"];
/** A smaller group would show little more than one small sample's direct estimate. */
const FEWEST_RECORDS = 30;

/** `synthetic` is what the covariates alone predict of each area. Grouping by the estimates would favour chance. */
export function groupAgreement(input: ModelInput, estimate: Float64Array, synthetic: Float64Array): GroupAgreement[] {
  const { respondents, measure, groups = [] } = microdataOf(input);
  const { sample } = input;
  const isUsable = (area: number): boolean => !Number.isNaN(sample.estimate[area] + sample.variance[area]);
  const sampled = indicesWhere(estimate.length, isUsable).sort((a, b) => synthetic[a] - synthetic[b]);
  const fifths = (sampled.length >= 15 ? FIFTHS : []).map((name, k) => ({
    by: "fifth",
    name,
    areas: sampled.slice(Math.round((k * sampled.length) / 5), Math.round(((k + 1) * sampled.length) / 5)),
  }));
  return [{ by: "all", name: "all", areas: sampled }, ...fifths, ...groups].flatMap(({ by, name, areas: members }) => {
    const areas = members.filter(isUsable);
    let [records, total, direct, variance, model] = [0, 0, 0, 0, 0];
    for (const area of areas) {
      const [from, to] = recordsOf(respondents, area);
      let weight = 0;
      for (let record = from; record < to; record++)
        weight += respondents.weights[record] * respondents.persons[record];
      if (measure.indicator.overAreas === "sum") weight = 1;
      records += to - from;
      total += weight;
      direct += weight * sample.estimate[area];
      variance += weight * weight * sample.variance[area];
      model += weight * estimate[area];
    }
    if (records < FEWEST_RECORDS) return [];
    const divisor = measure.indicator.overAreas === "sum" ? 1 : total;
    return {
      by,
      group: name,
      areas: areas.length,
      direct: direct / divisor,
      directSe: Math.sqrt(variance) / divisor,
      model: model / divisor,
    };
  });
}
