import { resolveOptions } from "../api/options/declare.js";
import type { Warning } from "../api/warnings.js";
import { AreawiseError } from "../errors.js";
import type { Outcome } from "./command.js";
import { commands } from "./commands.js";
import { type Settings, settingsOf } from "./config.js";
import { type Content, checkDestinations, writeWhole } from "./files.js";
import type { Invocation } from "./flags.js";
import { inputPaths, openInputs } from "./inputs.js";
import { textFormats, writerFor } from "./outputs.js";
import { clearProgress } from "./progress.js";
import { outputOptions } from "./shell-options.js";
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
  checkDestinations(out, inputPaths(file, settings.given, declarations));
  const { data, options } = await openInputs(file, given, declarations);
  const outcome = await command.run(data, options);
  const contents = await Promise.all(writers.map((write) => write(outcome, withholdBelow)));
  writeWhole(out.map((path, i) => ({ path, content: contents[i] })));
  clearProgress();

  const forPerson = process.stdout.isTTY || command.preset !== undefined;
  const shown = format ?? (forPerson ? "table" : out.length === 0 ? "csv" : undefined);
  if (shown)
    await print(shown === "table" ? [outcome.text(process.stdout.columns || 120)] : textFormats[shown](outcome));
  // Warnings come last, where a long table does not scroll them away.
  const warnings = [...outcome.result.warnings, ...changedInputs(settings, outcome)];
  const lines = [
    ...warnings.map(({ message }) => `Warning: ${message}`),
    ...(forPerson ? out.map((path) => `Wrote ${path}`) : []),
  ];
  if (lines.length > 0) process.stderr.write(`${shown === "table" ? "\n" : ""}${lines.map(printable).join("\n")}\n`);
  return outcome.status ?? 0;
}

async function print(content: Content): Promise<void> {
  for (const chunk of content) await new Promise((written) => process.stdout.write(chunk, written));
}

function changedInputs({ hashes }: Settings, { result }: Outcome): Pick<Warning, "message">[] {
  return result.provenance.inputs
    .filter(({ name, sha256 }) => hashes.has(name) && hashes.get(name) !== sha256)
    .map(({ name }) => ({ message: `${name} has changed since the stored result was made.` }));
}
