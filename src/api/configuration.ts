import { FORMAT_VERSION } from "../analysis/version.js";
import type { ByteSource } from "../io/bytes/source.js";
import { parseJson, wholeText } from "../io/json/json-text.js";
import { nearest } from "../io/nearest-name.js";
import { isRecord } from "../io/table/memory.js";
import { AreawiseError } from "../messages/errors.js";
import { quoted } from "../messages/notices.js";
import type { Declarations } from "../options/declare.js";

export interface Configuration {
  /** The main file, if it is named. */
  file: string | undefined;
  options: Record<string, unknown>;
  /** From a stored result: the SHA-256 that each file had then, by its name. */
  hashes: Map<string, string>;
  /** From a stored result: the version that wrote it, and its rows. */
  result?: { version: string; areas: Record<string, unknown>[] };
}

/** Options from a JSON file: an object of them, with an optional `formatVersion` and `file`, or a whole stored result. */
export function readConfiguration(source: ByteSource, declarations: Declarations): Configuration {
  const { name } = source;
  const document = parseJson(wholeText(source, { name, options: {}, role: "data" }).text, name);
  const refuse = (problem: string): AreawiseError =>
    new AreawiseError("invalid-option", `${name} ${problem}`, { file: name });
  if (!isRecord(document)) throw refuse('must hold one JSON object of options, such as { "area": "district" }.');
  const provenance = isRecord(document.provenance) ? document.provenance : undefined;
  const inputs = Array.isArray(provenance?.inputs) ? provenance.inputs.filter(isRecord) : [];
  const stored = provenance && {
    formatVersion: provenance.formatVersion,
    file: inputs.find(({ role }) => role === "data")?.name,
    // What was left to `auto` must be chosen as it was then.
    ...(provenance.version === "0.1.0" && Object.hasOwn(declarations, "defaults") && { defaults: "0.1" }),
    ...Object(provenance.options),
  };
  const { formatVersion = 1, file, ...options }: Record<string, unknown> = stored ?? document;
  if (!Number.isInteger(formatVersion) || Number(formatVersion) < 1)
    throw refuse(`has a formatVersion that is no whole number. This version writes ${FORMAT_VERSION}.`);
  if (Number(formatVersion) > FORMAT_VERSION)
    throw refuse(
      `has format version ${formatVersion}, and this areawise reads up to ${FORMAT_VERSION}. Install a newer one.`,
    );
  if (file !== undefined && typeof file !== "string") throw refuse('has a "file" that is not the name of a file.');
  for (const key of Object.keys(options)) {
    if (key === "config") throw refuse("names another configuration file, which it may not. Put the options in one.");
    if (options[key] === null) delete options[key];
    if (Object.hasOwn(declarations, key)) continue;
    const guess = nearest(key.replace(/-+/g, ""), Object.keys(declarations));
    throw refuse(
      `has ${quoted(key)}, which is no option of this command. ${guess ? `Did you mean ${quoted(guess)}?` : "Remove it."}`,
    );
  }
  const hashes = new Map(
    inputs.flatMap(({ name: input, sha256 }) => (typeof sha256 === "string" ? [[String(input), sha256] as const] : [])),
  );
  const areas = Array.isArray(document.areas) ? document.areas.filter(isRecord) : [];
  return { file, options, hashes, result: provenance && { version: String(provenance.version), areas } };
}
