import type { Option } from "../../src/options/declare.js";

/** The doc comment that an editor shows for an option: its help, under the heading that the help gives it. */
export function optionComment(option: Option<unknown, unknown>, heading?: string): string {
  const help = `${option.help[0].toUpperCase()}${option.help.slice(1)}.`;
  const lines = [
    heading === undefined ? help : `**${heading}.** ${help}`,
    whatItTakes(option),
    option.default === undefined ? undefined : `@defaultValue \`${JSON.stringify(option.default)}\``,
  ].filter((line) => line !== undefined);
  // The help calls the main table FILE, as the command line does.
  const text = lines.join("\n     *\n     * ").replaceAll("FILE", "`data`").replaceAll("*/", "*\\/");
  return `    /**\n     * ${text}\n     */`;
}

function whatItTakes({ choices, file, placeholder }: Option<unknown, unknown>): string | undefined {
  if (choices) return `Choices: ${choices.map((choice) => `\`"${choice}"\``).join(", ")}.`;
  if (file === "table") return "A table is rows as objects, named columns, or the result of `readTable`.";
  if (file === "boundaries") return "It takes parsed GeoJSON or TopoJSON, or the result of `readBoundaries`.";
  if (placeholder === "COL") return "It takes the name of a column.";
  // The type already says all that these placeholders do.
  if (placeholder === undefined || ["X", "N", "NAME", "TEXT"].includes(placeholder)) return undefined;
  return `It takes \`${placeholder}\`${placeholder.includes("COL") ? ", where COL is the name of a column" : ""}.`;
}
