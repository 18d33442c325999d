import type { Provenance } from "../../analysis/provenance.js";
import type { Declarations } from "../../options/declare.js";
import { flagOf } from "./flags.js";

/** The words of the command that gives this result again, one item for the file and for each flag with its value. */
function commandWords({ command, options, inputs }: Provenance, declarations: Declarations): string[] {
  const file = inputs.filter(({ role }) => role === "data").map(({ name }) => shellWord(name));
  const flags = Object.entries(options).flatMap(([name, value]) => {
    const option = Object.hasOwn(declarations, name) ? declarations[name] : undefined;
    if (option?.default !== undefined && String(value) === String(option.default)) return [];
    if (typeof value === "boolean") return [value ? flagOf(name) : flagOf(name).replace("--", "--no-")];
    return (option?.repeatable && Array.isArray(value) ? value : [value]).map(
      (item) => `${flagOf(name)} ${shellWord(String(item))}`,
    );
  });
  return [["areawise", command, ...file].join(" "), ...flags];
}

/** Broken into lines that a POSIX shell joins again. */
export function commandLine(provenance: Provenance, declarations: Declarations, width = 100): string {
  const [first, ...rest] = commandWords(provenance, declarations);
  const lines = [first];
  for (const word of rest) {
    if (lines[lines.length - 1].length + word.length + 3 > width) lines.push(`  ${word}`);
    else lines[lines.length - 1] += ` ${word}`;
  }
  return lines.join(" \\\n");
}

function shellWord(text: string): string {
  return /^[\w%+,./:=@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
