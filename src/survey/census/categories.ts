import { isMissingText } from "../../io/cells/cells.js";
import { folded } from "../../io/fold-text.js";
import type { TextColumn } from "../../io/table/table.js";
import { sameValue } from "../areas/selection.js";
import type { UnitCovariate } from "./respondents.js";

export type Categorical = Extract<UnitCovariate, { kind: "category" }>;

export const MISSING = -1;
export const UNKNOWN = -2;

/** Which of the survey's categories one level of a census column is: its position, MISSING or UNKNOWN. */
export function categoryOf(
  { levels: known, codes }: Categorical,
  { levels, labels }: TextColumn,
  level: number,
): number {
  const [text, label] = [levels[level], labels[level]];
  const evened = (name: string): string => folded(name).replace(/\.$/, "");
  const tests: ((name: string, k: number) => boolean)[] = [
    (name) => name === (label ?? text),
    (name) => name === text,
    (name) => sameValue(name, text, label) || evened(name) === evened(label ?? text),
    // Where both files label their codes, only the labels count, since the codes may differ.
    (_, k) => label === undefined && sameValue(codes[k], text, undefined),
  ];
  for (const test of tests) {
    const found = known.findIndex(test);
    if (found >= 0) return found;
  }
  return isMissingText(text) ? MISSING : UNKNOWN;
}
