import { folded } from "../../io/fold-text.js";
import { matchCodes } from "../../io/table/join.js";
import type { Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { short } from "../../messages/numbers.js";
import type { Census } from "../../models/unit/microdata.js";
import { indicesWhere, sum, tabulate } from "../../numerics/vectors.js";
import { listAreas, matchToFrame } from "../../survey/areas/frame.js";
import { FIRST_COVARIATE, PERSONS, UNITS } from "../../survey/census/bins.js";
import { type Respondents, sampleSizes } from "../../survey/census/respondents.js";
import type { ScannedCensus } from "../../survey/census/scan-census.js";
import { rearranged } from "../../survey/direct/direct.js";
import type { LoadedAreas } from "./load-areas.js";

/** The areas once the census has been read. */
export interface JoinedCensus {
  loaded: LoadedAreas;
  /** Each area's position among the areas before, or -1, and among those of the census. */
  source: Int32Array;
  inCensus: Int32Array;
}

/** Without a frame, the census says which areas there are. Every area must have some units in it. */
export function joinCensus(
  before: LoadedAreas,
  hasFrame: boolean,
  survey: string,
  { frame, numbers, bins }: ScannedCensus,
): JoinedCensus {
  const notices: Notice[] = [];
  const file = frame.table.name;
  const places = matchToFrame(before.direct, survey, frame, notices, "censusArea");
  const lacking = indicesWhere(places.length, (area) => places[area] < 0);
  if (lacking.length > 0) {
    const { areas, columns } = before.direct;
    const sampled = lacking.filter((area) => (columns[0].sizes?.respondents[area] ?? 0) > 0);
    const codes = (sampled.length > 0 ? sampled : lacking).map((area) => areas[area]);
    const [source, option] = sampled.length > 0 || !hasFrame ? [survey, "where"] : ["the frame", "frameWhere"];
    throw new AreawiseError(
      "no-matching-areas",
      `${counted(codes.length, "area")} of ${source} ${codes.length === 1 ? "has" : "have"} no units in ${file}: ${listed(codes)}. Check the codes in the column that ${mention("area")} names, add the missing rows to the census, or leave such areas out with ${mention(option)}.`,
      { file, value: codes[0] },
    );
  }
  if (!hasFrame) {
    const list = listAreas(before.direct, survey, frame);
    const direct = rearranged(before.direct, list.codes, list.inSample);
    const labels = direct.labels ?? (frame.labels && Array.from(list.inFrame, (place) => frame.labels?.[place]));
    // A census's rows come in no useful order, so the areas are shown sorted.
    const shown = Int32Array.from(list.codes.keys());
    const loaded = { ...before, direct: { ...direct, labels }, shown, notices: [...direct.notices, ...list.notices] };
    return { loaded, source: list.inSample, inCensus: list.inFrame };
  }
  const used = new Set(places);
  const outside = indicesWhere(numbers.length, (place) => !used.has(place));
  if (outside.length > 0) {
    const units = sum(outside.map((place) => bins.totals(numbers[place])[UNITS]));
    notices.push({
      code: "census-outside-frame",
      message: `${counted(outside.length, "area")} of ${file}, with ${counted(Math.round(units), "unit")}, ${outside.length === 1 ? "is" : "are"} not in the frame and got no estimate: ${listed(outside.map((place) => frame.areas[place]))}. Add them to the frame if they are wanted.`,
    });
  }
  return {
    loaded: { ...before, notices: [...before.notices, ...notices] },
    source: Int32Array.from(places.keys()),
    inCensus: places,
  };
}

/** What a census says of each area. */
export interface CensusAreas {
  census: Census;
  units: Float64Array;
  persons: Float64Array;
  /** Each area's means of the columns of X, by rows. */
  means: Float64Array;
  /** The same with every covariate as it was given, where the model takes the logs of some. */
  plainMeans: Float64Array;
  /** Each numeric covariate's standard deviation over the whole census. */
  sds: Float64Array;
}

export function censusAreas(
  scanned: ScannedCensus,
  inCensus: Int32Array,
  respondents: Respondents,
  notices: Notice[],
): CensusAreas {
  const { bins, numbers, squares, plainSums, denominators } = scanned;
  const size = respondents.names.length;
  const everywhere = numbers.map((number) => bins.totals(number));
  const totals = Array.from(inCensus, (place) => everywhere[place]);
  const place = inCensus.map((at) => numbers[at]);
  const overall = (j: number): number => sum(everywhere.map((sums) => sums[j]));
  const means = tabulate(totals.length * size, (cell) => {
    const sums = totals[Math.floor(cell / size)];
    return sums[FIRST_COVARIATE + (cell % size)] / sums[PERSONS];
  });
  const plainMeans = means.slice();
  for (const [k, { column }] of respondents.covariates.entries()) {
    if (plainSums[k].length === 0) continue;
    for (const [area, number] of place.entries())
      plainMeans[area * size + column] = plainSums[k][number] / totals[area][PERSONS];
  }
  return {
    census: {
      bins,
      place,
      clusters: clusterSizes(scanned, place, respondents, notices),
      denominators: denominators.length > 0 ? Float64Array.from(place, (number) => denominators[number]) : undefined,
    },
    units: Float64Array.from(totals, (sums) => sums[UNITS]),
    persons: Float64Array.from(totals, (sums) => sums[PERSONS]),
    means,
    plainMeans,
    sds: squares.map((total, k) => {
      const gaps =
        plainSums[k].length > 0 ? sum(plainSums[k]) : overall(FIRST_COVARIATE + respondents.covariates[k].column);
      const mean = gaps / overall(PERSONS);
      return Math.sqrt(Math.max(0, total / overall(PERSONS) - mean * mean));
    }),
  };
}

/** The census's clusters are used only if every sampled cluster is among them, with room for its sample. */
function clusterSizes(
  { clusters, frame }: ScannedCensus,
  place: Int32Array,
  respondents: Respondents,
  notices: Notice[],
): Census["clusters"] {
  const { firstGroup, firstRecord, clusters: codes } = respondents;
  if (!clusters || !codes) return undefined;
  const ofArea = new Map<number, number[]>();
  for (const [pair, number] of clusters.areas.entries())
    if (!ofArea.get(number)?.push(pair)) ofArea.set(number, [pair]);
  const units = new Float64Array(codes.length);
  const unsampledSquares = new Float64Array(place.length);
  for (let area = 0; area < place.length; area++) {
    const pairs = ofArea.get(place[area]) ?? [];
    const first = firstGroup[area];
    const { index } = matchCodes(
      codes.slice(first, firstGroup[area + 1]),
      pairs.map((pair) => clusters.codes[pair]),
    );
    for (const [k, at] of index.entries()) {
      const group = first + k;
      units[group] = clusters.units[pairs[at]] ?? 0;
      if (units[group] >= firstRecord[group + 1] - firstRecord[group] && index.indexOf(at) === k) continue;
      notices.push({
        code: "census-clusters-unmatched",
        message: `The survey's cluster ${quoted(codes[group])} is not in ${frame.table.name} with at least as many units in the same area, so the census's clusters were not used and the clusters' sizes were guessed. If the two files have the same clusters, write their codes alike.`,
      });
      return undefined;
    }
    unsampledSquares[area] = sum(pairs.map((pair, at) => (index.includes(at) ? 0 : clusters.units[pair] ** 2)));
  }
  return { units, unsampledSquares };
}

export function requireRoomForSample(
  units: Float64Array,
  respondents: Respondents,
  areas: readonly string[],
  survey: string,
  census: Table,
): void {
  const sizes = sampleSizes(respondents);
  const crowded = indicesWhere(sizes.length, (area) => sizes[area] > units[area] + 1e-6);
  if (crowded.length === 0) return;
  const [area] = crowded;
  const others = crowded.length > 1 ? `, and so it is in ${counted(crowded.length - 1, "other area")}` : "";
  throw new AreawiseError(
    "invalid-value",
    `Area ${quoted(areas[area])} has ${counted(sizes[area], "record")} in ${survey} but only ${short(units[area], 10)} in ${census.name}${others}. Check that both files have a row for the same kind of unit. If the census is grouped, name its column of counts with ${mention("censusCount")}; if it is a sample, give the areas' sizes with ${mention("units")}.`,
    { file: census.name, value: areas[area] },
  );
}

/** What R, pandas and SQL call the size of a group, and what people rename it to. */
const COUNT_NAME = /^(count|counts|count_star\(\)|count\(\*\)|n|freq|frequency|households|n_households)$/i;

/** A grouped census that is read as one row for each unit gives wrong estimates, and may fail no other check. */
export function unusedCountNotices(census: Table, options: { censusCount?: string }): Notice[] {
  if (options.censusCount !== undefined) return [];
  const named = Object.values(options).flat();
  const isNamed = (column: string): boolean =>
    named.some((name) => typeof name === "string" && folded(name) === folded(column));
  const column = census.columns.find((name) => COUNT_NAME.test(name.trim()) && !isNamed(name));
  if (column === undefined) return [];
  const message = `Each row of ${census.name} was taken as one unit, but it has a column ${quoted(column)}. If that says how many units the row stands for, the estimates are wrong until you add ${mention("censusCount", column)}.`;
  return [{ code: "census-count-unused", message }];
}
