import { type Configuration, readConfiguration } from "../api/configuration.js";
import type { GivenOptions } from "./command.js";
import type { Invocation } from "./flags.js";
import { fileSource } from "./sources.js";

export interface Settings {
  file: string | undefined;
  given: GivenOptions;
  /** From an earlier result: the SHA-256 that each file had then, by its name. */
  hashes: ReadonlyMap<string, string>;
  /** The earlier result that this run should give again, since no flag changes what is computed. */
  replayed: Configuration["result"];
  warnings: string[];
}

const OUTPUT_ONLY = ["config", "format", "out", "withholdBelow", "threads", "csv"];

/** The command's preset, then the configuration file, then the flags: each overrides the one before. */
export function settingsOf({ command, declarations, file, example, flags }: Invocation): Settings {
  const preset = command.preset?.(example);
  const path = flags.config as string | undefined;
  const stored = path === undefined ? undefined : readConfiguration(fileSource(path), declarations);
  return {
    file: file ?? stored?.file ?? preset?.file,
    given: { ...preset?.options, ...stored?.options, ...flags },
    hashes: stored?.hashes ?? new Map(),
    replayed: Object.keys(flags).every((key) => OUTPUT_ONLY.includes(key)) ? stored?.result : undefined,
    warnings: stored?.options.defaults === "0.1" && flags.defaults === undefined ? [EARLIER_DEFAULTS] : [],
  };
}

const EARLIER_DEFAULTS =
  "This run keeps the choices of areawise 0.1, so that the stored numbers come again. Add --defaults current for today's model, whose intervals are more reliable.";
