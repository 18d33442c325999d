import { folded } from "../../io/fold-text.js";
import { lookUpColumn } from "../../io/table/columns.js";
import type { Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { listed, quoted } from "../../messages/notices.js";
import { sum } from "../../numerics/vectors.js";
import type { AttributeRequest } from "../../survey/areas/area-rows.js";
import type { Categorical } from "../../survey/census/categories.js";
import type { Respondents } from "../../survey/census/respondents.js";
import { requestsFor } from "./area-columns.js";
import { checkedNumbers, type LoadedAreas } from "./load-areas.js";

/** The frame's columns of a categorical covariate's shares, which are named as in "dwelling=flat". */
function shareColumns(frame: Table, name: string): string[] {
  return frame.columns.filter((column) => folded(column).startsWith(`${folded(name)}=`));
}

/** The frame's columns that give the area means of the records' covariates. */
export function meanRequests(frame: Table, names: readonly string[]): AttributeRequest[] {
  return names.flatMap((name) => {
    const shares = shareColumns(frame, name);
    if (shares.length > 0) return requestsFor("number", "covariates", ...shares);
    if (lookUpColumn(frame, name) !== undefined) return requestsFor("covariate", "covariates", name);
    throw new AreawiseError(
      "unknown-column",
      `${frame.name} has no column ${quoted(name)}, which ${mention("covariates")} names. Add each area's mean of it or, for categories, each one's share in a column such as ${quoted(`${name}=CATEGORY`)}; or give a ${mention("census")}.`,
      { file: frame.name, column: name },
    );
  });
}

const LACKING = "leaves the mean of this covariate missing. Every area needs it: fill it in, or drop the covariate.";

/** Each area's means of the columns of X, by rows. `names` are the covariates as the user wrote them. */
export function frameMeans(
  loaded: LoadedAreas,
  frame: Table,
  names: readonly string[],
  respondents: Respondents,
): Float64Array {
  const size = respondents.names.length;
  const means = new Float64Array(loaded.direct.areas.length * size);
  respondents.covariates.forEach((covariate, k) => {
    const given = shareColumns(frame, names[k]);
    const attribute = given.length > 0 ? undefined : loaded.attribute("covariates", names[k]);
    let columns: Float64Array[];
    if (covariate.kind === "number" && attribute?.numbers)
      columns = [checkedNumbers(attribute, Number.isFinite, LACKING).map((mean) => mean - covariate.centre)];
    else if (covariate.kind === "category" && !attribute) columns = sharesOf(loaded, frame, given, covariate);
    else if (covariate.kind === "category" && attribute?.texts) {
      const { texts } = attribute;
      const odd = texts.findIndex((text) => text === null || !covariate.levels.includes(text));
      if (odd >= 0)
        throw attribute.error(
          odd,
          `is none of the survey's categories, ${listed(covariate.levels, 8)}. Make it one of them.`,
        );
      columns = covariate.levels.slice(1).map((level) => Float64Array.from(texts, (text) => Number(text === level)));
    } else {
      const cure =
        covariate.kind === "number"
          ? "is a number in the survey, so the frame must give each area's mean of it"
          : `has categories in the survey, so the frame must give each one's share, in columns such as ${quoted(respondents.names[covariate.column])}`;
      throw new AreawiseError("invalid-value", `${frame.name}: the covariate ${quoted(covariate.name)} ${cure}.`, {
        file: frame.name,
        column: covariate.name,
      });
    }
    for (const [j, column] of columns.entries())
      for (const [area, mean] of column.entries()) means[area * size + covariate.column + j] = mean;
  });
  return means;
}

/** The shares of every category but the first. One category's column may be left out, since it is what remains. */
function sharesOf(
  loaded: LoadedAreas,
  frame: Table,
  given: readonly string[],
  { name, levels }: Categorical,
): Float64Array[] {
  const columns = levels.map((level) => given.find((column) => folded(column) === folded(`${name}=${level}`)));
  const stray = given.find((column) => !columns.includes(column));
  const absent = levels.filter((_, k) => columns[k] === undefined).map((level) => `${name}=${level}`);
  if (stray !== undefined || absent.length > 1) {
    const problem = stray
      ? `has the column ${quoted(stray)}, and no record of the survey has that category. Add its share to another category's`
      : `lacks the columns ${listed(absent)}, whose categories the survey has. Add the shares of all but one`;
    throw new AreawiseError("invalid-value", `${frame.name} ${problem}.`, { file: frame.name, column: stray ?? name });
  }
  const attributes = columns.map((column) =>
    column === undefined ? undefined : loaded.attribute("covariates", column),
  );
  const shares = attributes.map(
    (one) => one && checkedNumbers(one, Number.isFinite, LACKING).map((share) => (one.percent ? share / 100 : share)),
  );
  const totals = Float64Array.from(loaded.direct.areas, (_, area) => sum(shares.map((column) => column?.[area] ?? 0)));
  const odd = totals.findIndex(
    (total, area) =>
      total > 1.02 || (absent.length === 0 && total < 0.98) || shares.some((column) => column && column[area] < 0),
  );
  const first = attributes.find((one) => one !== undefined);
  if (odd >= 0 && first)
    throw first.error(
      odd,
      `is one of the shares of ${quoted(name)}, which must be proportions that add up to 1. Correct them.`,
    );
  return shares.slice(1).map((column) => column ?? totals.map((total) => 1 - total));
}
