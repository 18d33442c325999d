import type { Mark } from "../table/table.js";

export type Sign = Pick<Mark, "kind" | "note">;

function signs(kind: Mark["kind"], meanings: Record<string, string>): [string, Sign][] {
  return Object.entries(meanings).map(([sign, meaning]) => [sign, { kind, note: `"${sign}" (${meaning})` }]);
}

/** What the US Census Bureau, Nomis, the UK's statistical service and spreadsheets put in place of a number. */
const standIns = new Map([
  ...signs("no-number", {
    "-": "no figure",
    "–": "no figure",
    "—": "no figure",
    N: "too few sample cases",
    "(X)": "not applicable or not available",
    "**": "too few sample cases for a margin of error",
    "***": "no margin of error for an open-ended median",
    "-222222222": "too few sample cases for a margin of error",
    "-333333333": "no margin of error for an open-ended median",
    "-666666666": "too few sample cases for an estimate",
    "-888888888": "not applicable or not available",
    "-999999999": "too few sample cases",
    "!": "the sample is empty or would disclose individuals",
    "~": "too small to show",
    "#": "suppressed",
    "*": "unreliable: the sample is small",
    "[c]": "confidential",
    "[u]": "unreliable",
    "[x]": "not available",
    "[z]": "not applicable",
    "#DIV/0!": "a spreadsheet error",
    "#VALUE!": "a spreadsheet error",
    "#REF!": "a spreadsheet error",
    "#NAME?": "a spreadsheet error",
    "#NUM!": "a spreadsheet error",
    "#NULL!": "a spreadsheet error",
  }),
  ...signs("no-sampling-error", {
    "*****": "controlled, so no sampling error",
    "-555555555": "controlled, so no sampling error",
  }),
]);

/** The Census Bureau's numeric codes are all at or below this, so a greater number needs no look-up. */
export const HIGHEST_CODE = -222222222;

export function standIn(text: string): Sign | undefined {
  return standIns.get(text);
}

export function openEnded(text: string): Sign {
  return { kind: "no-number", note: `"${text}" (open-ended, so not a value)` };
}

const eurostatFlags: Record<string, string> = {
  b: "break in the series",
  c: "confidential",
  d: "definition differs",
  e: "estimated",
  f: "forecast",
  i: "imputed, or see the metadata",
  n: "not significant",
  p: "provisional",
  r: "revised",
  s: "Eurostat's estimate",
  u: "low reliability",
  z: "not applicable",
};

/** A sign beside a number: Eurostat's letters, or a star. */
export function flagSign(flags: string, kind: Mark["kind"] = "flag"): Sign {
  const meanings = flags === "*" ? ["unreliable, or see the footnote"] : [...flags].map((flag) => eurostatFlags[flag]);
  return { kind, note: meanings.every(Boolean) ? `"${flags}" (${meanings.join(", ")})` : `"${flags}"` };
}
