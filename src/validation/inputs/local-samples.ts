import { loadAreas } from "../../analysis/study/load-areas.js";
import { reshaped } from "../../analysis/study/reshape.js";
import { lookUpColumn } from "../../io/table/columns.js";
import { tableFrom } from "../../io/table/memory.js";
import type { Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention, prefixed } from "../../messages/mentions.js";
import { counted, type Notice } from "../../messages/notices.js";
import { filled, indicesWhere } from "../../numerics/vectors.js";
import { checkShapeOptions, type ShapeOptions } from "../../options/input.js";
import { hasKeyColumns, withJoinedColumn } from "../../survey/areas/key-columns.js";
import { withoutSmallSampleBias } from "../../survey/direct/direct.js";
import { sampleOf } from "../../survey/direct/variances.js";
import { type ResolvedValidateOptions, SHAPE_OPTION_NAMES, withAgainstOptions } from "../options.js";
import { type AreaFile, type FileColumn, readAreaFile } from "./area-file.js";
import { withExtraColumns } from "./columns.js";

export interface LocalColumn extends FileColumn {
  /** For a share of yes-or-no answers, the variance over p(1 − p); else NaN. */
  inverseSize: Float64Array;
  notices: Notice[];
}

export interface LocalSamples extends AreaFile {
  columns: LocalColumn[];
}

/** The validation file, on the scale of the estimates. `group` is looked up in it if it is an area table. */
export function readLocalSamples(options: ResolvedValidateOptions, group: string | undefined): LocalSamples {
  if (options.against === undefined)
    throw new AreawiseError(
      "missing-option",
      `Name the independent sample to check against, with ${mention("against", "FILE")}.`,
    );
  const table = tableFrom(options.against, "the validation sample");
  const shape = Object.fromEntries(
    SHAPE_OPTION_NAMES.map((name) => [name, options[prefixed("against", name) as keyof typeof options]]),
  ) as ShapeOptions;
  shape.percent ??= options.percent;
  if (options.area !== undefined && (shape.lookup || hasKeyColumns(table, options.area))) shape.area ??= options.area;
  shape.keepTotals ??= options.keepTotals;
  shape.keepCodes ??= options.keepCodes;
  const ofRates = (options.percent ? 100 : 1) / (shape.percent ? 100 : 1);
  const reworded = (notices: readonly Notice[]): Notice[] =>
    notices.map((notice) => ({ ...notice, message: withAgainstOptions(notice.message) }));
  try {
    const hasGroup = group !== undefined && lookUpColumn(table, group) !== undefined;
    const { file, fractions } = shape.value
      ? readRecords(table, shape)
      : { file: readAreaFile(table, shape, "against", hasGroup ? group : undefined), fractions: undefined };
    const columns = file.columns.map((column) => {
      // Beside percentages there may be incomes, which keep their own unit.
      const factor = column.indicator && column.indicator.name !== "ratio" && !column.rateScale ? 1 : ofRates;
      const usable = withUsableVariances(
        withoutSmallSampleBias(column),
        shape.zeroIsExact === true,
        fractions?.(column),
      );
      return {
        ...usable,
        estimate: usable.estimate.map((value) => value * factor),
        variance: usable.variance.map((value) => value * factor * factor),
        rateScale: usable.rateScale && usable.rateScale * factor,
        notices: reworded(usable.notices),
      };
    });
    return { ...file, columns, notices: reworded(file.notices) };
  } catch (error) {
    if (!(error instanceof AreawiseError)) throw error;
    throw new AreawiseError(error.code, withAgainstOptions(error.message), error.place);
  }
}

function readRecords(
  table: Table,
  given: ShapeOptions,
): { file: AreaFile; fractions: (column: FileColumn) => Float64Array } {
  const { area = "area", fpc, cluster } = given;
  // Each local sample is drawn by itself, so a population size belongs to the area unless strata say otherwise.
  const strata = given.strata ?? (fpc === undefined ? undefined : area);
  checkShapeOptions({ ...given, area });
  const shaped = reshaped(table, { ...given, area, strata }, "against");
  const { options } = shaped;
  const corrections = new Map<string | undefined, number>();
  const source =
    fpc !== undefined && strata === area && cluster === undefined
      ? withExtraColumns(withJoinedColumn(shaped.table, area, "area"), area, [fpc], ([value], _, code) =>
          corrections.set(code, value),
        )
      : shaped.table;
  const { direct, notices, inputs } = loadAreas(source, options, [], "against");
  const unknown = filled(direct.areas.length, NaN);
  const areCounts = [...corrections.values()].some((value) => value > 1);
  return {
    file: {
      name: table.name,
      codes: direct.areas,
      labels: direct.labels?.map((label) => label ?? null),
      hasComponents: options.by !== undefined || direct.columns.length > 1,
      columns: direct.columns.map((column) => ({
        ...column,
        shrinkage: unknown,
        direct: unknown,
        n: column.sizes?.respondents ?? unknown,
      })),
      isMerged: false,
      notices,
      inputs: [...inputs, ...shaped.inputs()],
    },
    fractions: ({ n }) =>
      n.map((size, place) => {
        const value = corrections.get(direct.areas[place]) ?? 0;
        return areCounts ? size / value : value;
      }),
  };
}

/** Each local sample's own variance. One of 0 is certainty only in a complete count. */
function withUsableVariances(column: FileColumn, zeroIsExact: boolean, fractions?: Float64Array): LocalColumn {
  const { estimate, sizes, rateScale = 1, binomial, exact } = column;
  const count = estimate.length;
  const notices: Notice[] = [];
  const inverseSize = filled(count, NaN);
  if (!sizes) {
    const zeros = indicesWhere(count, (area) => column.variance[area] === 0 && !exact[area] && !zeroIsExact);
    const message = `${counted(zeros.length, "validation value has", "validation values have")} a standard error of 0, which was taken to mean a complete count. Confirm that with ${mention("zeroIsExact")} or, if the answers were merely all equal, give the sample sizes with ${mention("size")}.`;
    if (zeros.length > 0) notices.push({ code: "zero-taken-as-exact", message, areas: zeros, note: "taken as exact" });
    return { ...column, inverseSize, notices };
  }
  if (!binomial) {
    const { variance } = sampleOf(column, { choice: "direct", zeroIsExact }, notices);
    return { ...column, variance, inverseSize, notices };
  }
  const lacking = indicesWhere(
    count,
    (area) => !Number.isNaN(estimate[area]) && !exact[area] && !(column.variance[area] > 0),
  );
  const variance = column.variance.map((value, area) => (exact[area] ? 0 : value));
  for (let area = 0; area < count; area++)
    inverseSize[area] = variance[area] / (estimate[area] * (rateScale - estimate[area]));
  for (const area of lacking) {
    const size = sizes.effective[area];
    const rate = ((size * estimate[area]) / rateScale + 1) / (size + 2);
    inverseSize[area] = (1 - (fractions?.[area] ?? 0)) / size;
    variance[area] = rateScale ** 2 * rate * (1 - rate) * inverseSize[area];
  }
  if (lacking.length > 0)
    notices.push({
      code: "no-local-variance",
      message: `${counted(lacking.length, "local sample shows", "local samples show")} no variation, which is not certainty. The variance there is that of a sample with one more yes and one more no.`,
      areas: lacking,
      note: "no variation in the local sample",
    });
  return { ...column, variance, inverseSize, notices };
}
