import { commands } from "../../src/cli/commands.js";
import { helpOf } from "../../src/cli/flags.js";
import { outputOptions } from "../../src/cli/shell-options.js";
import type { Declarations, Option } from "../../src/options/declare.js";
import { readingOptions } from "../../src/options/reading.js";
import { flagOf, withFlags } from "../../src/report/words/flags.js";
import { cell } from "./markdown.js";

interface Section {
  title: string;
  lead: string;
  groups: Readonly<Record<string, Declarations>>;
}

async function sections(): Promise<Section[]> {
  const computing = Object.entries(commands).filter(([name]) => name !== "demo");
  const own = await Promise.all(
    computing.map(async ([name, { question, load }]) => {
      const { groups, example } = (await load()).command;
      return { title: name, lead: `${question}\n\n\`\`\`sh\n${example}\n\`\`\``, groups };
    }),
  );
  const lead =
    "For another table, a reading option takes that table's name as a prefix: `--frame-sheet`, `--against-decimal`.";
  return [
    ...own,
    { title: "Every command", lead, groups: { "Reading the file": readingOptions, Output: outputOptions } },
  ];
}

const INTRODUCTION = `# Options

<!-- Written by scripts/make-reference.ts from the options' declarations. Change those, not this. -->

This page lists every option of every command, as \`areawise COMMAND --help\` does. The [glossary](glossary.md) defines the terms. \`COL\` stands
for the name of a column, \`X\` for a number and \`N\` for a whole number. \`X|COL\` means either, and \`COL[,COL]\` means one or several.

In the [library](library.md) and in a configuration file an option has the same name in camelCase: \`--moe-level\` is
\`moeLevel\`. A list may be an array there. A switch is turned off by \`--no-NAME\`, or \`false\`.

\`--config FILE\` reads options from a JSON file, as in [the tutorial](tutorial.md#1-describe-the-survey). That file may also name the data, as
\`"file"\`, and hold \`"formatVersion": 1\`. If you give it the JSON result of an earlier run instead, that run is repeated. Files are found from the current folder, and flags override the file.

\`areawise demo\` takes the options of \`decide\`, and \`areawise app\` only \`--out FILE\`.

| Exit status | Meaning |
|---|---|
| 0 | Done |
| 1 | A fault in areawise |
| 2 | Bad input or usage; nothing was written |
| 3 | \`validate --strict\` failed the estimates |
| 130 | Stopped by Ctrl-C; nothing was written |`;

export async function optionsPage(): Promise<string> {
  const firstSeen = new Map<Option<unknown, unknown>, string>();
  const blocks = [INTRODUCTION];
  for (const { title, lead, groups } of await sections()) {
    blocks.push(`## ${title}`, lead);
    const shared = new Map<string, string[]>();
    for (const [heading, declarations] of Object.entries(groups)) {
      const rows = Object.entries(declarations).flatMap(([name, option]) => {
        const earlier = firstSeen.get(option);
        if (earlier) shared.set(earlier, [...(shared.get(earlier) ?? []), `\`${flagOf(name)}\``]);
        else firstSeen.set(option, title);
        return earlier
          ? []
          : [`| ${cell(`\`${flagOf(name)} ${option.placeholder ?? ""}`.trim())}\` | ${cell(helpOf(option))} |`];
      });
      if (rows.length > 0) blocks.push([`| ${withFlags(heading)} | |`, "|---|---|", ...rows].join("\n"));
    }
    for (const [other, flags] of shared) blocks.push(`As in [${other}](#${other}): ${flags.join(", ")}.`);
  }
  return `${blocks.join("\n\n")}\n`;
}

/**
 * What programs may rely on: each flag, with its choices and its default. Where a flag has gained choices, the lines
 * that were `promised` before stay beside its new one, for as long as it takes every choice that they name.
 */
export async function optionsSurface(promised: readonly string[]): Promise<string[]> {
  return (await sections()).flatMap(({ title, groups }) =>
    Object.values(groups)
      .flatMap((declarations) => Object.entries(declarations))
      .flatMap(([name, { choices, default: fallback }]) => {
        const [start, end] = [`${title} ${flagOf(name)}`, fallback === undefined ? "" : ` = ${fallback}`];
        if (!choices) return [start + end];
        const stillTrue = promised.filter((line) => {
          const earlier = line.slice(start.length + 1, line.length - end.length).split("|");
          return line.startsWith(`${start} `) && line.endsWith(end) && earlier.every((one) => choices.includes(one));
        });
        return [...new Set([...stillTrue, `${start} ${choices.join("|")}${end}`])];
      })
      .sort(),
  );
}
