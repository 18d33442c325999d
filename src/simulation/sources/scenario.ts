import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { quoted } from "../../messages/notices.js";
import { createRandom } from "../../numerics/random.js";
import { optionError } from "../../options/declare.js";
import { type ScenarioName, scenarios } from "../scenarios/scenarios.js";
import type { Source, SourceOptions } from "./source.js";

/** No replication has this stream, so a country and its samples never share random numbers. */
const COUNTRY_STREAM = -1;

export function scenarioSource(name: ScenarioName, { scenarioSeed = 1, auxiliary: asked = [] }: SourceOptions): Source {
  const { invent, prefix } = scenarios[name];
  const { auxiliary, ...country } = invent(createRandom(scenarioSeed, COUNTRY_STREAM));
  if (asked.length > 1 || asked.some((text) => text !== auxiliary.name))
    throw optionError("auxiliary", asked.join(","), `${quoted(auxiliary.name)} in this scenario`);
  const digits = String(country.truth.length).length;
  const areas = Array.from(country.truth, (_, area) => `${prefix}${String(area + 1).padStart(digits, "0")}`);
  return {
    kind: "scenario",
    ...country,
    rateScale: 100,
    binomial: true,
    auxiliaries: asked.map(() => auxiliary),
    components: [],
    notices: [],
    loaded: {
      direct: { areas, columns: [], notices: [], sha256: null },
      shown: Int32Array.from(areas.keys()),
      attribute(key, column) {
        throw new AreawiseError(
          "invalid-option",
          `${mention(key)} cannot be ${quoted(column)}: a scenario has no columns. Give a number.`,
        );
      },
      notices: [],
      inputs: [],
    },
  };
}
