import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { listed, type Notice, quoted } from "../../messages/notices.js";
import { nearest } from "../nearest-name.js";
import { type CodeMatch, KEY_SEPARATOR, looseForm, looseMatchNotice, matchCodes } from "../table/join.js";
import { isRecord } from "../table/memory.js";
import type { Boundaries } from "./boundaries.js";
import type { Feature } from "./geojson.js";

export interface FeatureCodes {
  key: string;
  /** One for each feature: spelled as the area's where it matches one, and "" where it has none. */
  codes: string[];
  notices: Notice[];
}

interface Candidate {
  key: string;
  codes: string[];
  matched: number;
  match: CodeMatch | AreawiseError;
}

/** Finds the features' id or property that holds the area codes: the one that matches the most areas. */
export function featureCodes(boundaries: Boundaries, areaCodes: readonly string[], key?: string): FeatureCodes {
  const { name } = boundaries;
  const columns = featureColumns(boundaries.features);
  addJoinedColumn(columns, areaCodes, key, name);
  const keys = key === undefined ? [...columns.keys()] : [findKey([...columns.keys()], key, name)];
  const ranked = keys
    .map((each) => candidate(each, columns.get(each) as string[], areaCodes))
    .sort((a, b) => b.matched - a.matched || looseCount(a) - looseCount(b));
  const [best] = ranked;
  if (best?.match instanceof AreawiseError && best.matched > 0) throw best.match;
  if (!best || best.matched === 0 || best.match instanceof AreawiseError) {
    const examples = [...columns].slice(0, 8).map(([each, codes]) => `${quoted(each)} (${quoted(codes[0])})`);
    throw new AreawiseError(
      "no-matching-areas",
      `${key === undefined ? "No id or property of" : `Nothing under ${quoted(key)} in`} ${name} matches the area codes, such as ${listed(areaCodes.slice(0, 3))}. Name the one that holds them with ${mention("mapKey")}, and write them alike in both files. It has ${examples.join(", ") || "none"}.`,
      { file: name },
    );
  }
  const { index, loose } = best.match;
  const rivals = ranked.filter(
    ({ matched, match }) =>
      2 * matched > best.matched && (match instanceof AreawiseError || match.index.some((at, f) => at !== index[f])),
  );
  if (rivals[0]?.matched === best.matched) {
    throw new AreawiseError(
      "ambiguous-input",
      `In ${name}, both ${quoted(best.key)} and ${quoted(rivals[0].key)} match the area codes, and they give the areas different boundaries. Name the right one with ${mention("mapKey")}.`,
      { file: name },
    );
  }
  const notices = [looseMatchNotice(loose, name, "the areas")].filter((notice) => notice !== undefined);
  if (rivals.length > 0) {
    notices.push({
      code: "map-key-guessed",
      message: `${name}: took the area codes from ${quoted(best.key)}, though ${quoted(rivals[0].key)} also matches many. If that is wrong, give ${mention("mapKey")}.`,
    });
  }
  return { key: best.key, codes: best.codes.map((code, at) => areaCodes[index[at]] ?? code), notices };
}

function featureColumns(features: readonly Feature[]): Map<string, string[]> {
  const columns = new Map<string, string[]>();
  const idIsProperty = features.some(({ properties }) => isRecord(properties) && "id" in properties);
  for (const [at, { id, properties }] of features.entries()) {
    const entries = Object.entries(isRecord(properties) ? properties : {});
    for (const [key, value] of [[idIsProperty ? "feature.id" : "id", id], ...entries] as [string, unknown][]) {
      if (typeof value !== "string" && !Number.isFinite(value)) continue;
      const codes = columns.get(key) ?? new Array<string>(features.length).fill("");
      codes[at] = String(value).trim();
      columns.set(key, codes);
    }
  }
  return columns;
}

/**
 * For areas with a key of several columns: joins the properties that `key` lists or, without it, those that hold the
 * most values of each part.
 */
function addJoinedColumn(
  columns: Map<string, string[]>,
  areaCodes: readonly string[],
  key: string | undefined,
  name: string,
): void {
  const keys = [...columns.keys()];
  const parts = areaCodes.map((code) => code.split(KEY_SEPARATOR));
  const bestFor = (part: number): string => {
    const wanted = new Set(parts.map((own) => looseForm(own[part])));
    const counts = keys.map(
      (each) =>
        new Set(
          columns
            .get(each)
            ?.map(looseForm)
            .filter((form) => wanted.has(form)),
        ).size,
    );
    return keys[counts.indexOf(Math.max(...counts))];
  };
  const isJoined =
    keys.length > 0 && parts.length > 0 && parts.every(({ length }) => length > 1 && length === parts[0].length);
  if (key === undefined ? !isJoined : columns.has(key) || !key.includes(",")) return;
  const names = key?.split(",").map((each) => findKey(keys, each, name)) ?? parts[0].map((_, part) => bestFor(part));
  const joined = names.map((each) => columns.get(each) as string[]);
  columns.set(
    key ?? names.join(","),
    joined[0].map((_, at) => joined.map((codes) => codes[at]).join(KEY_SEPARATOR)),
  );
}

function findKey(keys: readonly string[], key: string, name: string): string {
  const alike = keys.filter((each) => each.toLowerCase() === key.trim().toLowerCase());
  if (keys.includes(key) || alike.length === 1) return keys.includes(key) ? key : alike[0];
  const guess = nearest(key, keys);
  throw new AreawiseError(
    "unknown-column",
    `${name} has no property ${quoted(key)}, which ${mention("mapKey")} names. ${guess ? `Did you mean ${quoted(guess)}? ` : ""}It has ${listed(keys, 12) || "none"}.`,
    { file: name, column: key },
  );
}

function candidate(key: string, codes: string[], areaCodes: readonly string[]): Candidate {
  try {
    const match = matchCodes(codes, areaCodes);
    return { key, codes, match, matched: new Set(match.index.filter((at) => at >= 0)).size };
  } catch (error) {
    if (!(error instanceof AreawiseError)) throw error;
    const present = new Set(codes);
    return { key, codes, match: error, matched: new Set(areaCodes.filter((code) => present.has(code))).size };
  }
}

function looseCount({ match }: Candidate): number {
  return match instanceof AreawiseError ? Number.MAX_SAFE_INTEGER : match.loose.length;
}
