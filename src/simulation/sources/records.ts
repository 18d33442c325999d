import { requestsFor } from "../../analysis/study/area-columns.js";
import type { Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { listed, type Notice, quoted } from "../../messages/notices.js";
import { indicesWhere, pick, tabulate } from "../../numerics/vectors.js";
import { resolveOptions } from "../../options/declare.js";
import { estimateOptions } from "../../options/estimate.js";
import { checkShapeOptions } from "../../options/input.js";
import type { RecordSink } from "../../survey/design/scan.js";
import { scanRecords } from "../../survey/design/scan.js";
import { covariatesOfRecords } from "../../survey/direct/area-records.js";
import { domainsOf } from "../../survey/direct/domains.js";
import { indicatorsOf, isPlainMean } from "../../survey/indicators/indicators.js";
import type { Records } from "../experiment.js";
import { estimatesOfRecords } from "../sampling/subsample.js";
import { framed, frameFor } from "./framed.js";
import { MeasuredColumns } from "./measured-columns.js";
import type { Source, SourceOptions, Wants } from "./source.js";
import { sizesOf } from "./table.js";

/** Sampling needs the records themselves in memory, where estimating needs only their totals. */
const MOST_RECORDS = 5_000_000;

/** A file of respondents, whose own means or other indicators are taken as the truth. */
export function recordsSource(table: Table, options: SourceOptions, value: string[], wants: Wants): Source {
  const { area = "area", fraction, size: sizeName, percent = false, equals, below, above } = options;
  const { indicator, denominator } = options;
  checkShapeOptions(resolveOptions(estimateOptions, { area, value, equals, below, above, indicator, denominator }));
  const design = { ...options, area, value };
  const measured = isPlainMean(design) ? undefined : new MeasuredColumns(table, design);
  const wanted = [...requestsFor("number", "size", sizeName), ...wants.columns];
  if (wanted.length > 0 && options.frame === undefined) {
    throw new AreawiseError(
      "missing-option",
      `${mention(wanted[0].option)} ${quoted(wanted[0].name)} must be a column about areas. Add ${mention("frame", "FILE")}, with one row for each area.`,
    );
  }
  const frame = frameFor(options, wanted);
  const read = { domain: [] as number[], weight: [] as number[], values: value.map((): number[] => []) };
  const covariates = covariatesOfRecords(table, design, options.covariates ?? []);
  const ofCovariates = covariates.map((): number[] => []);
  const keep: RecordSink = (fields) => {
    const asked = covariates.map(({ request }) => fields.addNumber(request).field);
    return (rows, values, batch) => {
      for (let row = 0; row < rows.length; row++) {
        if (rows.cell[row] < 0 || !(rows.weight[row] > 0) || values.every((one) => Number.isNaN(one[row]))) continue;
        read.domain.push(rows.domain[row]);
        read.weight.push(rows.weight[row]);
        for (let k = 0; k < values.length; k++) read.values[k].push(values[k][row]);
        for (let k = 0; k < asked.length; k++) ofCovariates[k].push(batch.numbers[asked[k]][row]);
        measured?.keep(row);
      }
      if (read.domain.length <= MOST_RECORDS) return;
      throw new AreawiseError(
        "limit-exceeded",
        `${table.name} has more than 5,000,000 records, which is the limit for subsampling. Pick some with ${mention("where")}.`,
      );
    };
  };
  const scanned = scanRecords(table, design, measured ? [measured.sink, keep] : [keep]);
  const domains = domainsOf(scanned);
  const { names } = domains;
  const target = targetOf(names, options);
  const groups = names.length / value.length;
  const known = indicesWhere(domains.areas.length, (place) => domains.weight[place * names.length + target] > 0);
  if (known.length === 0)
    throw new AreawiseError(
      "empty-file",
      `${table.name}: no record with an area has a value of ${quoted(names[target])}. Check ${mention("value")}, ${mention("area")} and ${mention("missing")}.`,
    );
  const { loaded, order } = framed(
    table,
    {
      areas: known.map((place) => domains.areas[place]),
      labels: domains.labels.some(Boolean) ? known.map((place) => domains.labels[place]) : undefined,
      notices: [...scanned.notices, ...valuelessNotice(domains.areas, known, names[target])],
      sha256: scanned.sha256,
    },
    frame,
  );

  const areaOf = new Map(Array.from(order, (from, to) => [known[from], to]));
  const members = Array.from(order, (): number[] => []);
  for (const [row, domain] of read.domain.entries())
    members[areaOf.get(Math.floor(domains.slotOf(domain, 0) / names.length)) ?? -1]?.push(row);
  const rows = members.flat();
  const start = new Int32Array(members.length + 1);
  for (const [place, own] of members.entries()) start[place + 1] = start[place] + own.length;
  const outcomes = [...value.keys()].map((k) => (k + Math.floor(target / groups)) % value.length);
  const hasTheirUnit = indicatorsOf(design)[0].range === "value";
  const records: Records = {
    start,
    values: outcomes.map((k) =>
      pick(read.values[k], rows).map((x) => (scanned.outcomes[k].percent && !percent && hasTheirUnit ? x / 100 : x)),
    ),
    weight: (options.weight ?? options.persons) === undefined ? undefined : pick(read.weight, rows),
    group:
      groups > 1
        ? Int32Array.from(rows, (row) => (domains.slotOf(read.domain[row], 0) + groups - (target % groups)) % groups)
        : undefined,
    groups,
    percent,
    covariates: covariates.map(({ name }, k) => ({ name, values: pick(ofCovariates[k], rows) })),
    measure: measured?.of(rows),
  };
  const [whole] = estimatesOfRecords(records, [...rows.keys()]).columns;
  const valueless = whole.estimate.findIndex(Number.isNaN);
  if (valueless >= 0)
    throw new AreawiseError(
      "invalid-value",
      `${table.name}: area ${quoted(loaded.direct.areas[valueless])} has no true ${whole.indicator?.title}, because its ${quoted(denominator ?? names[target])} sums to 0 or less. Leave it out with ${mention("where")}.`,
    );

  const notices: Notice[] = [];
  const size =
    sizeName === undefined
      ? tabulate(members.length, (place) => (fraction ?? 0) * members[place].length)
      : sizesOf(loaded, sizeName, notices);
  const tooMany = size.findIndex((n, place) => n > members[place].length);
  if (sizeName !== undefined && tooMany >= 0)
    throw loaded
      .attribute("size", sizeName)
      .error(tooMany, `is more than the area's ${members[tooMany].length} records. Give a smaller size.`);
  return {
    kind: "records",
    loaded,
    truth: whole.estimate,
    rateScale: whole.rateScale,
    binomial: whole.binomial,
    survey: { kind: "records", records, size, fraction },
    // A ratio's own weights are its denominators, which need not count people.
    population: denominator
      ? Float64Array.from(order, (from) => domains.weight[known[from] * names.length + target])
      : whole.sizes?.weight,
    components: names.filter((_, k) => k !== target),
    notices,
  };
}

function targetOf(names: readonly string[], { target, by }: SourceOptions): number {
  if (target === undefined && (by === undefined || names.length === 1)) return 0;
  const exact = names.indexOf(target ?? "");
  const found = exact >= 0 ? exact : names.findIndex((name) => name.toLowerCase() === target?.toLowerCase());
  if (found >= 0) return found;
  throw new AreawiseError(
    target === undefined ? "missing-option" : "invalid-option",
    `${mention("target")} must say which of these to decide on: ${listed(names, 12)}.`,
  );
}

function valuelessNotice(areas: readonly string[], known: readonly number[], name: string): Notice[] {
  const kept = new Set(known);
  const lost = areas.filter((_, place) => !kept.has(place));
  if (lost.length === 0) return [];
  return [
    {
      code: "no-true-value",
      message: `Areas with no record of ${quoted(name)} have no true value, and were left out: ${listed(lost)}.`,
    },
  ];
}
