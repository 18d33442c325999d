import type { Table } from "../../io/table/table.js";
import { mention } from "../../messages/mentions.js";
import { counted, type Notice, quoted } from "../../messages/notices.js";
import { indicesWhere, tabulate } from "../../numerics/vectors.js";
import type { RecordDesign } from "../design/design.js";
import type { DesignVariances } from "../design/linearised.js";
import type { OutcomeSummary, RecordSink } from "../design/scan.js";
import type { Indicator } from "../indicators/indicator.js";
import { indicatorsOf, usesLine } from "../indicators/indicators.js";
import { type DirectColumn, type DirectEstimates, requireFewComponents } from "./direct.js";
import type { Domains } from "./domains.js";
import { indicatorNotices, undefinedValueNotices } from "./indicator-notices.js";
import { meanRecordSums } from "./mean-records.js";
import { type Measurements, measure } from "./measure.js";
import { type Units, unitsOf } from "./units.js";

/** Each area's indicators and their design variances, from one pass over the respondents' records. */
export function estimatesFromRecords(
  table: Table,
  design: RecordDesign,
  sinks: readonly RecordSink[] = [],
): DirectEstimates {
  const within = indicatorsOf(design).map((indicator) => meanRecordSums(table, design, indicator));
  const measured = measure(table, design, [...within.flatMap((one) => one?.sink ?? []), ...sinks]);
  const { records, indicators, measurements } = measured;
  const [{ domains }] = measurements;
  const each = domains.names.length;
  const size = each * indicators.length;
  requireFewComponents(size);
  const outcomeOf = (k: number): number => Math.floor(((k % each) * records.outcomes.length) / each);
  const units = Array.from({ length: size }, (_, k) =>
    unitsOf(indicators[Math.floor(k / each)], outcomeOf(k), measured, table.name, design.percent === true),
  );
  const columns = units.map((own, k): DirectColumn => {
    const indicator = indicators[Math.floor(k / each)];
    const measurement = measurements[Math.floor(k / each)];
    const column = columnOf(measurement.domains, measurement.variances, k % each, own, indicator);
    const isAlone = each === 1 && design.by === undefined;
    return {
      ...column,
      name: indicators.length === 1 ? column.name : isAlone ? indicator.name : `${indicator.name}:${column.name}`,
      hasFiniteCorrection: design.fpc !== undefined,
      records: within[Math.floor(k / each)]?.sums.summary(records, domains, own.factor),
      indicator,
      factor: own.factor,
      lines: usesLine(indicator) ? measured.lines[outcomeOf(k)] : undefined,
      nonNegative:
        indicator.name !== "mean" &&
        (usesLine(indicator) ||
          (records.outcomes[outcomeOf(k)].least >= 0 && !column.estimate.some((value) => value < 0))),
    };
  });
  const withoutVariance = indicesWhere(domains.areas.length, (area) =>
    columns.some(({ estimate, variance }) => !Number.isNaN(estimate[area]) && Number.isNaN(variance[area])),
  );
  const ofColumns = columns.flatMap((column, k) => {
    const divisor = column.indicator?.kind === "summed" ? design.denominator : undefined;
    return undefinedValueNotices(column, divisor ?? records.outcomes[outcomeOf(k)].name, table.name);
  });
  // Each indicator meets the same design, and would say the same of it.
  const ofDesign = new Map(measurements.flatMap(({ variances }) => variances.notices).map((one) => [one.message, one]));
  return {
    areas: domains.areas,
    labels: domains.labels.some((label) => label !== undefined) ? domains.labels : undefined,
    columns,
    covariances: each > 1 ? covariancesOf(measured, units) : undefined,
    notices: [
      ...records.notices,
      ...ofDesign.values(),
      ...oneClusterNotice(withoutVariance),
      ...records.outcomes.flatMap(looksCodedNotice),
      ...indicatorNotices(measured, design, table.name),
      ...ofColumns,
    ],
    sha256: records.sha256,
  };
}

/** The covariances of each indicator's components. Those between indicators are not needed, and are NaN. */
function covariancesOf({ measurements }: Measurements, units: readonly Units[]): Float64Array {
  const size = units.length;
  const each = size / measurements.length;
  return tabulate(measurements[0].domains.areas.length * size * size, (cell) => {
    const [area, k, l] = [Math.floor(cell / size / size), Math.floor(cell / size) % size, cell % size];
    const which = Math.floor(k / each);
    if (which !== Math.floor(l / each)) return NaN;
    const own = measurements[which].variances.covariances[(area * each + (k % each)) * each + (l % each)];
    return own * units[l].factor * units[k].factor;
  });
}

function columnOf(
  domains: Domains,
  variances: DesignVariances,
  k: number,
  { factor, rateScale, binomial }: Units,
  indicator: Indicator,
): DirectColumn {
  const size = domains.names.length;
  const areas = domains.areas.length;
  const of = (values: Float64Array, times = 1): Float64Array =>
    tabulate(areas, (area) => values[area * size + k] * times);
  const unclustered = of(domains.unclusteredVariance);
  const kishSize = of(domains.kishSize);
  const estimate = of(domains.estimate);
  const divisor = indicator.kind === "summed" ? indicator.divisor : "weight";
  const variance = tabulate(areas, (area) => {
    if (Number.isNaN(estimate[area])) return NaN;
    const value = variances.covariances[(area * size + k) * size + k];
    // Clusters with equal means leave only rounding error. So do equal ratios or totals, whose sums have no centre.
    const uncentred = divisor === "weight" ? 0 : estimate[area] ** 2 / kishSize[area];
    return value <= 1e-13 * (unclustered[area] + uncentred) || value < 0 ? 0 : value * factor * factor;
  });
  const { clustered } = variances;
  const effective = clustered
    ? clusteredSizes(kishSize, of(clustered.clusters), of(clustered.variance), unclustered)
    : kishSize;
  const weight = of(domains.weight);
  return {
    name: domains.names[k],
    estimate: of(domains.estimate, factor),
    variance,
    varianceIsGiven: false,
    degrees: clustered && of(clustered.clusters).map((clusters) => clusters - 1),
    exact: of(variances.exact),
    sizes: {
      respondents: of(domains.respondents),
      effective,
      weight,
      withinVariance:
        divisor === "none"
          ? variance.map((value, area) => (value * effective[area]) / weight[area] ** 2)
          : of(domains.withinVariance, factor * factor),
    },
    smallSampleFactor:
      indicator.kind === "ordered" ? kishSize.map((kish) => indicator.smallSampleFactor(kish)) : undefined,
    rateScale,
    binomial,
  };
}

/** Kish's sizes over a design effect pooled across the areas that have several clusters. It is never below 1. */
function clusteredSizes(
  kishSize: Float64Array,
  clusters: Float64Array,
  variance: Float64Array,
  unclustered: Float64Array,
): Float64Array {
  let withClusters = 0;
  let without = 0;
  kishSize.forEach((size, area) => {
    if (!(clusters[area] > 1 + 1e-9) || Number.isNaN(variance[area] + unclustered[area])) return;
    withClusters += size * (clusters[area] - 1) * variance[area];
    without += size * (clusters[area] - 1) * unclustered[area];
  });
  const designEffect = Math.max(1, withClusters / without || 1);
  return kishSize.map((size) => size && Math.max(1, size / designEffect));
}

function oneClusterNotice(areas: readonly number[]): Notice[] {
  if (areas.length === 0) return [];
  const message = `${counted(areas.length, "area has", "areas have")} a sample that lies in one cluster or is one record, so the design gives no standard error there.`;
  return [{ code: "single-cluster-area", message, areas }];
}

function looksCodedNotice({ name, least, greatest }: OutcomeSummary): Notice[] {
  if (least !== 1 || greatest !== 2) return [];
  return [
    {
      code: "outcome-looks-coded",
      message: `Column ${quoted(name)} runs from 1 to 2 and was averaged as a number. If those are codes, make a rate with ${mention("equals", 1)}.`,
    },
  ];
}
