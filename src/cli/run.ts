import { AreawiseError } from "../messages/errors.js";
import { resolveOptions } from "../options/declare.js";
import { withFlags } from "../report/words/flags.js";
import { commands } from "./commands.js";
import { settingsOf } from "./config.js";
import { checkDestinations, writeWhole } from "./files.js";
import type { Invocation } from "./flags.js";
import { inputPaths, openInputs } from "./inputs.js";
import { watchingMemory } from "./out-of-memory.js";
import { textFormats, writerFor } from "./outputs.js";
import { clearProgress } from "./progress.js";
import { departuresFromStored } from "./replay.js";
import { outputOptions } from "./shell-options.js";
import { print, STANDARD_ERROR, STANDARD_OUTPUT, terminalOf } from "./streams.js";
import { printable } from "./views/layout.js";

/** Runs one command, and gives its exit status. */
export async function run(invocation: Invocation): Promise<number> {
  const { name, command, declarations } = invocation;
  const settings = settingsOf(invocation);
  const { file } = settings;
  const { format: askedFormat, out: askedOut, withholdBelow: askedLimit, config: _, ...given } = settings.given;
  const {
    format,
    out = [],
    withholdBelow,
  } = resolveOptions(outputOptions, { format: askedFormat, out: askedOut, withholdBelow: askedLimit });
  if (file === undefined && commands[name].file === "required") {
    throw new AreawiseError(
      "missing-option",
      `Name the file to read: areawise ${name} FILE [options]. See: areawise ${name} --help`,
    );
  }
  if (withholdBelow !== undefined && !out.some((path) => /\.html$/i.test(path))) {
    throw new AreawiseError("missing-option", "--withhold-below applies only to a report. Add --out report.html.");
  }
  const writers = out.map((path) => writerFor(path, given.map !== undefined));
  const inputs = inputPaths(file, settings.given, declarations);
  checkDestinations(out, inputs);
  const terminal = terminalOf(STANDARD_OUTPUT);
  const forPerson = terminal !== undefined || command.preset !== undefined;
  const shown = format ?? (forPerson ? "table" : out.length === 0 ? "csv" : undefined);
  const configuration = invocation.flags.config as string | undefined;
  // A table has no place for its inputs' hashes, which are a tenth of the work of a large read.
  const hashes = configuration !== undefined || shown === "json" || out.some((path) => !/\.csv$/i.test(path));

  return watchingMemory(inputs, configuration, async (whileReading) => {
    const { data, options } = await openInputs(file, given, declarations, { hashes, whileReading });
    const output = await command.run(data, options);
    const warnings = [
      ...output.result.warnings.map(({ message }) => message),
      ...settings.warnings,
      ...departuresFromStored(settings, output),
    ];
    const contents = await Promise.all(
      writers.map((write) => write(output, { withholdBelow, warn: (message) => warnings.push(message) })),
    );
    writeWhole(out.map((path, i) => ({ path, content: contents[i] })));
    clearProgress();

    if (shown === "table") print(STANDARD_OUTPUT, output.text(terminal?.columns || 120));
    else if (shown) for (const chunk of textFormats[shown](output)) print(STANDARD_OUTPUT, chunk);
    if ("groups" in output.result && (shown ?? "csv") === "csv" && !out.some((path) => /\.(json|xlsx)$/i.test(path)))
      warnings.push(
        "The groups were not written. To get them, add --format table, or --out with a .json or .xlsx file.",
      );
    // Warnings come last, where a long table does not scroll them away.
    const lines = [
      ...warnings.map((message) => `Warning: ${withFlags(message)}`),
      ...(forPerson ? out.map((path) => `Wrote ${path}`) : []),
    ];
    if (lines.length > 0) print(STANDARD_ERROR, `${shown === "table" ? "\n" : ""}${lines.map(printable).join("\n")}\n`);
    return output.status ?? 0;
  });
}
