import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, type Notice, quoted } from "../../messages/notices.js";
import { type Covariate, type Design, designOf } from "../../models/design.js";
import { extent, indicesWhere } from "../../numerics/vectors.js";
import type { ResolvedEstimateOptions } from "../../options/estimate.js";
import { levelColumn } from "../../options/levels.js";
import type { AttributeRequest } from "../../survey/areas/area-rows.js";
import type { Sample } from "../../survey/direct/sample.js";
import { checkedNumbers, type LoadedAreas } from "./load-areas.js";
import { covariateVariances } from "./noisy-columns.js";

/** Requests for the columns, among some that options may name, that are named. */
export function requestsFor(
  kind: AttributeRequest["kind"],
  option: string,
  ...names: (string | undefined)[]
): AttributeRequest[] {
  return names.flatMap((name) => (name === undefined ? [] : [{ name, option, kind }]));
}

/** Every column about the areas that `estimate` reads. */
export function attributeRequests(options: ResolvedEstimateOptions): AttributeRequest[] {
  return [
    ...requestsFor("text", "label", options.label),
    ...requestsFor("number", "population", options.population),
    ...requestsFor("number", "units", options.units),
    ...requestsFor("covariate", "covariates", ...(options.covariates ?? [])),
    ...requestsFor("number", "auxiliary", ...(options.auxiliary ?? []).flatMap(auxiliaryColumns)),
    ...requestsFor("number", "benchmark", options.benchmark === "direct" ? undefined : levelColumn(options.benchmark)),
    ...requestsFor("text", "benchmarkBy", options.benchmarkBy),
    ...requestsFor("text", "group", ...(options.group ?? [])),
  ];
}

/** COL or COL:SE_COL. A doubled colon is one that belongs to a column's name. */
function auxiliaryColumns(text: string): string[] {
  const names = text.split(/(?<!:):(?!:)/).map((name) => name.replaceAll("::", ":"));
  if (names.length <= 2 && !names.includes("")) return names;
  throw new AreawiseError(
    "invalid-option",
    `${mention("auxiliary")} cannot be ${quoted(text)}. It takes COL or COL:SE_COL; write :: for a colon within a name.`,
  );
}

export function designFor(loaded: LoadedAreas, names: readonly string[] = []): Design {
  const covariates = names.map((asked): Covariate => {
    const [column, errors] = loaded.noisy?.get(asked) ?? [asked];
    const attribute = loaded.attribute("covariates", column);
    const { name, numbers, texts = [] } = attribute;
    const gaps = indicesWhere(loaded.direct.areas.length, (area) =>
      numbers ? Number.isNaN(numbers[area]) : texts[area] === null,
    );
    if (gaps.length > 0) {
      const others = gaps.length > 1 ? `, as it is for ${counted(gaps.length - 1, "other area")}` : "";
      throw attribute.error(
        gaps[0],
        `leaves this covariate missing${others}. Every area needs every covariate: fill it in, or drop the covariate.`,
        "missing-covariate",
      );
    }
    const variances =
      errors === undefined ? undefined : covariateVariances(attribute, loaded.attribute("covariates", errors));
    return numbers ? { name, numbers, variances } : { name, categories: texts as string[] };
  });
  return designOf(loaded.direct.areas.length, covariates);
}

/** Auxiliary estimates, or exact values. An area may lack one. */
export function auxiliariesFor(
  loaded: LoadedAreas,
  texts: readonly string[],
  notices: Notice[],
): { name: string; sample: Sample }[] {
  return texts.map((text) => {
    const [valueColumn, seColumn] = auxiliaryColumns(text);
    const { name, numbers: values = new Float64Array() } = loaded.attribute("auxiliary", valueColumn);
    const se =
      seColumn &&
      checkedNumbers(
        loaded.attribute("auxiliary", seColumn),
        (value) => !(value < 0),
        "is a negative standard error. Correct it, or leave it empty.",
      );
    // As with the main survey, a standard error of 0 among real ones comes from equal answers, and is not certainty.
    const zeroIsExact = !se || extent(se)[1] === 0;
    const variance = values.map((_, area) => (zeroIsExact ? 0 : se[area] ** 2 || NaN));
    const estimate = values.map((value, area) => (Number.isNaN(variance[area]) ? NaN : value));
    const [least, greatest] = extent(estimate);
    if (!(least < greatest)) {
      throw new AreawiseError(
        "no-variation",
        `The auxiliary ${quoted(name)} does not have two different usable values, so it can tell nothing. Remove it from ${mention("auxiliary")}.`,
        { column: name },
      );
    }
    const lacking = indicesWhere(values.length, (area) => Number.isNaN(estimate[area]));
    if (lacking.length > 0) {
      const message = `${counted(lacking.length, "area has", "areas have")} no ${quoted(name)}${se ? ", or no positive standard error for it" : ""}; the other information was used there.`;
      notices.push({ code: "missing-auxiliary", message, areas: lacking, note: `no usable ${name}` });
    }
    return { name, sample: { estimate, variance, size: undefined, rateScale: undefined, binomial: false } };
  });
}

/** `required` says what needs every area's population; otherwise a gap draws a warning. */
export function populationFor(
  loaded: LoadedAreas,
  name: string,
  required: string | undefined,
  notices: Notice[],
): Float64Array {
  const attribute = loaded.attribute("population", name);
  const population = checkedNumbers(attribute, (value) => !(value < 0), "is a negative population. Correct it.");
  if (required)
    checkedNumbers(attribute, Number.isFinite, `leaves its population unknown, which ${required} needs. Fill it in.`);
  const areas = indicesWhere(population.length, (area) => Number.isNaN(population[area]));
  if (areas.length > 0) {
    notices.push({
      code: "missing-population",
      message: `${counted(areas.length, "area has", "areas have")} no population, so totals of people leave them out.`,
      areas,
    });
  }
  return population;
}
