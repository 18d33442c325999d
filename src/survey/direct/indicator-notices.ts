import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, type Notice, quoted } from "../../messages/notices.js";
import { short } from "../../messages/numbers.js";
import { indicesWhere } from "../../numerics/vectors.js";
import type { RecordDesign } from "../design/design.js";
import { dividesByLine } from "../indicators/indicators.js";
import { isRelative, linesOf, SIDES } from "../indicators/line.js";
import type { DirectColumn } from "./direct.js";
import type { Measurements } from "./measure.js";

/** What the user should know of how the indicators met the records. */
export function indicatorNotices(measured: Measurements, design: RecordDesign, file: string): Notice[] {
  const { records, indicators, ratioTerms, lines } = measured;
  const notices: Notice[] = [];
  const hasGap = indicators.some(dividesByLine);
  records.outcomes.forEach(({ name, least }, k) => {
    if (ratioTerms.lacking[k] > 0) {
      notices.push({
        code: "missing-denominators",
        message: `${file}: ${counted(ratioTerms.lacking[k], "record has", "records have")} a value in column ${quoted(name)} but none in ${quoted(design.denominator ?? "")}; they stay in the design but count toward no ratio.`,
      });
    }
    if (hasGap && least < 0) {
      notices.push({
        code: "negative-values",
        message: `${file}: column ${quoted(name)} goes down to ${least}. A negative value falls short by more than the whole line, and was counted so. If it is a code for no answer, name it with ${mention("missing")}.`,
      });
    }
    for (const side of design.where?.length ? SIDES : []) {
      if (!isRelative(linesOf(design)[side])) continue;
      notices.push({
        code: "line-of-whole-sample",
        message: `The line, ${short(Number(lines[k][side]), 6)}, comes from the median of ${quoted(name)} in the whole file, including the records that ${mention("where")} leaves out. For another line, give ${mention(side)} a number.`,
      });
    }
  });
  return notices;
}

/** A ratio or a Gini has no value where its denominator is 0. If that is so in every area, the input is at fault. */
export function undefinedValueNotices(column: DirectColumn, denominator: string, file: string): Notice[] {
  const { estimate, sizes, indicator } = column;
  const areas = indicesWhere(
    estimate.length,
    (area) => Number.isNaN(estimate[area]) && (sizes?.respondents[area] ?? 0) > 0,
  );
  if (areas.length === 0 || indicator === undefined) return [];
  const fact = `${file}: column ${quoted(denominator)} sums to 0 or less`;
  if (estimate.every(Number.isNaN)) {
    const option = mention(indicator.kind === "ordered" ? "value" : "denominator");
    throw new AreawiseError(
      "invalid-value",
      `${fact} in every area, so there is no ${indicator.title}. Check ${option} and ${mention("where")}.`,
      { file, column: denominator },
    );
  }
  const message = `${fact} in ${counted(areas.length, "area")}, where the sample therefore gives no ${indicator.title}.`;
  return [{ code: "zero-denominator", message, areas, note: `the sample gives no ${indicator.title}` }];
}
