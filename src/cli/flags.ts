import { Argument, Option as Flag, Command as Program } from "commander";
import { VERSION } from "../analysis/version.js";
import { AreawiseError } from "../messages/errors.js";
import { type Declarations, type Option, text } from "../options/declare.js";
import { readingOptions } from "../options/reading.js";
import { flagOf, withFlags } from "../report/words/flags.js";
import type { Command, GivenOptions } from "./command.js";
import { commands } from "./commands.js";
import { outputOptions, prefixedReadingOptions, tableRoles } from "./shell-options.js";

export interface Invocation {
  name: string;
  command: Command;
  /** Every option that the command takes, the shell's included. */
  declarations: Declarations;
  file: string | undefined;
  example?: string;
  flags: GivenOptions;
}

/**
 * Reads the command line, and runs `app` if that is the command. After printing help, the version or a usage error,
 * commander throws.
 */
export async function parseArguments(args: readonly string[]): Promise<Invocation | undefined> {
  const program = new Program("areawise")
    .description("Small-area estimation, from the survey file to the decision. New here? Run: areawise demo")
    .version(VERSION)
    .exitOverride()
    .configureOutput({ outputError: (message, write) => write(message.replace(/^error: /, "Error: ")) });
  let invocation: Invocation | undefined;
  for (const [name, { question, file, examples, load }] of Object.entries(commands)) {
    const subcommand = program.command(name).description(question).showHelpAfterError(`See: areawise ${name} --help`);
    // A configuration file may name the data instead.
    if (file !== "none")
      subcommand
        .argument("[FILE]", "the table to read; - for standard input")
        .usage(`${file === "required" ? "FILE" : "[FILE]"} [options]`);
    if (examples)
      subcommand.addArgument(new Argument("[EXAMPLE]", "which one to run").choices(examples).default(examples[0]));
    if (args[0] !== name && !(args[0] === "help" && args[1] === name)) continue;
    const { command } = await load();
    const declarations = addFlags(subcommand, command);
    subcommand.action(() => {
      const [argument] = subcommand.args;
      invocation = {
        name,
        command,
        declarations,
        ...(examples ? { example: argument, file: undefined } : { file: argument }),
        flags: subcommand.opts(),
      };
    });
  }
  program
    .command("app")
    .description("Opens the offline page, for working without a terminal")
    .addOption(flagFor("out", text("FILE", "save the page here instead of opening it")))
    .action(async ({ out }: { out?: string }) => (await import("./app.js")).openApp(out));
  await program.parseAsync(args.length === 0 ? ["--help"] : args, { from: "user" });
  if (invocation === undefined && args[0] !== "app")
    throw new AreawiseError("invalid-option", "The command must come first. See: areawise --help");
  return invocation;
}

function addFlags(subcommand: Program, { groups, example }: Command): Declarations {
  const own: Declarations = Object.assign({}, ...Object.values(groups));
  const hidden = prefixedReadingOptions(own);
  for (const [heading, declarations] of Object.entries({
    ...groups,
    "Reading the file": readingOptions,
    Output: outputOptions,
  })) {
    for (const [name, option] of Object.entries(declarations)) {
      subcommand.addOption(flagFor(name, option).helpGroup(`${withFlags(heading)}:`));
      if (option.placeholder === undefined)
        subcommand.addOption(new Flag(flagOf(name).replace("--", "--no-")).hideHelp());
    }
  }
  subcommand.addHelpOption(new Flag("-h, --help", "show this").helpGroup("Output:"));
  for (const [name, option] of Object.entries(hidden)) subcommand.addOption(flagFor(name, option).hideHelp());
  const prefixes = tableRoles(own).map((role) => `${flagOf(role)}-sheet`);
  const others =
    prefixes.length > 0 ? `\nThe reading options apply to other tables with a prefix: ${prefixes.join(", ")}.\n` : "";
  subcommand.addHelpText("after", `${others}\nExample:\n  ${example}`);
  return { ...own, ...readingOptions, ...hidden, ...outputOptions };
}

export function helpOf(option: Option<unknown, unknown>): string {
  const choices = option.choices ? `: ${option.choices.join(", ")}` : "";
  const fallback = option.default === undefined ? "" : ` (default: ${option.default})`;
  return withFlags(option.help).replace(/( \(default: .*\))?$/, (stated) => `${choices}${stated}${fallback}`);
}

function flagFor(name: string, option: Option<unknown, unknown>): Flag {
  const flag = flagOf(name);
  if (option.placeholder === undefined) return new Flag(flag, helpOf(option));
  // A placeholder such as LOW..HIGH or COL[,COL] is only for people, so commander is not asked to read it.
  const parsed = new Flag(`${flag} <value>`, helpOf(option));
  parsed.flags = `${flag} ${option.placeholder}`;
  return parsed.argParser((value: string, earlier: string | string[] | undefined) => {
    if (/^--[a-z]/.test(value))
      throw new AreawiseError(
        "invalid-option",
        `${flag} needs a value (${option.placeholder}), but ${value} came next.`,
      );
    if (option.repeatable) return [...((earlier as string[] | undefined) ?? []), value];
    if (earlier === undefined || earlier === value) return value;
    throw new AreawiseError(
      "invalid-option",
      `${flag} is given twice, as ${earlier} and as ${value}. Give it once${option.placeholder?.includes(",") ? ", with commas between its items" : ""}.`,
    );
  });
}
