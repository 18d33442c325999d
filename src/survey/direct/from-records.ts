import type { Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, type Notice, quoted } from "../../messages/notices.js";
import { indicesWhere, tabulate } from "../../numerics/vectors.js";
import type { RecordDesign } from "../design/design.js";
import { type DesignVariances, linearisedVariances } from "../design/linearised.js";
import { replicateVariances } from "../design/replicates.js";
import { type OutcomeSummary, scanRecords } from "../design/scan.js";
import type { DirectColumn, DirectEstimates } from "./direct.js";
import { type Domains, domainsOf } from "./domains.js";

/** Each area's weighted mean and its design variance, from one pass over the respondents' records. */
export function estimatesFromRecords(table: Table, design: RecordDesign): DirectEstimates {
  const records = scanRecords(table, design);
  const units = records.outcomes.map((outcome) => unitsOf(outcome, table, design.percent === true));
  const domains = domainsOf(records);
  const variances = design.replicates
    ? replicateVariances(records, domains, design)
    : linearisedVariances(records, domains, design.loneCluster ?? "centre");
  const size = domains.names.length;
  const unitsOfColumn = (k: number): Units => units[Math.floor((k * units.length) / size)];
  const columns = domains.names.map((_, k) => columnOf(domains, variances, k, unitsOfColumn(k)));
  const withoutVariance = indicesWhere(domains.areas.length, (area) =>
    columns.some(({ estimate, variance }) => !Number.isNaN(estimate[area]) && Number.isNaN(variance[area])),
  );
  return {
    areas: domains.areas,
    labels: domains.labels.some((label) => label !== undefined) ? domains.labels : undefined,
    columns,
    covariances:
      size > 1
        ? variances.covariances.map(
            (value, cell) =>
              value * unitsOfColumn(cell % size).factor * unitsOfColumn(Math.floor(cell / size) % size).factor,
          )
        : undefined,
    notices: [
      ...records.notices,
      ...variances.notices,
      ...oneClusterNotice(withoutVariance),
      ...records.outcomes.flatMap(looksCodedNotice),
    ],
    sha256: records.sha256,
  };
}

interface Units {
  /** What the file's numbers are multiplied by in the result. */
  factor: number;
  rateScale: number | undefined;
  binomial: boolean;
}

function unitsOf(
  { name, least, greatest, onlyZeroOrOne, percent: hasPercentSigns }: OutcomeSummary,
  table: Table,
  percent: boolean,
): Units {
  const place = { file: table.name, column: name };
  if (least > greatest) {
    throw new AreawiseError(
      "empty-file",
      `${table.name}: no record with an area has a value in column ${quoted(name)}. Check ${mention("value")}, ${mention("area")} and ${mention("missing")}.`,
      place,
    );
  }
  const rateScale = percent ? 100 : 1;
  if (onlyZeroOrOne && !hasPercentSigns) return { factor: rateScale, rateScale, binomial: true };
  const isRate = least >= 0 && greatest <= 100;
  if (percent && !isRate) {
    throw new AreawiseError(
      "invalid-option",
      `${table.name}: column ${quoted(name)} runs from ${least} to ${greatest}, so it is no percentage. Leave ${mention("percent")} out, or make a rate of it with ${mention("equals")}, ${mention("below")} or ${mention("above")}.`,
      place,
    );
  }
  return {
    factor: hasPercentSigns && !percent ? 0.01 : 1,
    rateScale: isRate && (percent || hasPercentSigns) ? rateScale : undefined,
    binomial: false,
  };
}

function columnOf(
  domains: Domains,
  variances: DesignVariances,
  k: number,
  { factor, rateScale, binomial }: Units,
): DirectColumn {
  const size = domains.names.length;
  const areas = domains.areas.length;
  const of = (values: Float64Array, times = 1): Float64Array =>
    tabulate(areas, (area) => values[area * size + k] * times);
  const unclustered = of(domains.unclusteredVariance);
  const variance = tabulate(areas, (area) => {
    const value = variances.covariances[(area * size + k) * size + k];
    // Clusters with equal means leave only rounding error.
    return value <= 1e-13 * unclustered[area] || value < 0 ? 0 : value * factor * factor;
  });
  const kishSize = of(domains.kishSize);
  const { clustered } = variances;
  return {
    name: domains.names[k],
    estimate: of(domains.estimate, factor),
    variance,
    varianceIsGiven: false,
    exact: of(variances.exact),
    sizes: {
      respondents: of(domains.respondents),
      effective: clustered
        ? clusteredSizes(kishSize, of(clustered.clusters), of(clustered.variance), unclustered)
        : kishSize,
      weight: of(domains.weight),
      withinVariance: of(domains.withinVariance, factor * factor),
    },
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
