/** A publisher's sign in a cell of numbers. */
export interface Sign {
  /** The cell is NaN for `no-number`, 0 for `no-sampling-error`, and keeps its number for `flag`. */
  kind: "no-number" | "no-sampling-error" | "flag";
  /** The sign and what it means, to be shown as a note on the area. */
  note: string;
  /** For an open-ended figure such as "2,500-": the number, and the side of it on which the true value lies. */
  bound?: { value: number; side: "below" | "above" };
}

function signs(kind: Sign["kind"], meanings: Record<string, string>): [string, Sign][] {
  return Object.entries(meanings).map(([sign, meaning]) => [sign, { kind, note: `"${sign}" (${meaning})` }]);
}

/** What the US Census Bureau, Nomis and the UK's statistical service put in place of a number. */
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
  }),
  ...signs("no-sampling-error", {
    "*****": "controlled, so no sampling error",
    "-555555555": "controlled, so no sampling error",
  }),
]);

/** The Census Bureau's numeric codes are all at or below this, so a greater number needs no look-up. */
export const HIGHEST_CODE = -222222222;

/** Such as #DIV/0! or #NAME?, in any of a spreadsheet's languages. */
export function isSpreadsheetError(text: string): boolean {
  return /^(?:#[^\s#]{2,14}[!?]|#(?:NV|N\/[BD]|Н\/Д|GETTING_DATA)|Err:5\d\d)$/.test(text);
}

export function standIn(text: string): Sign | undefined {
  return isSpreadsheetError(text) ? { kind: "no-number", note: `"${text}" (a spreadsheet error)` } : standIns.get(text);
}

/** A figure such as "250,000+" or "2,500-", which says only on which side of a bound the value lies. */
export function openEnded(text: string): Sign | undefined {
  const parts = /^[$£€]? ?(?:(\d{1,3}(?:[,. ']\d{3})+|\d+)(?:\.0)?([+-])|(\d+\.\d\d?)\+)$/.exec(text);
  if (!parts) return undefined;
  const value = Number(parts[3] ?? parts[1].replace(/\D/g, ""));
  const bound = { value, side: parts[2] === "-" ? "below" : "above" } as const;
  return { kind: "no-number", note: `"${text}" (open-ended)`, bound };
}

/** Is this the Census Bureau's sign for the margin of a median that is open-ended? */
export function isMarginOfOpenEnded(sign: Sign | undefined): boolean {
  return ["***", "-333333333"].some((text) => standIns.get(text)?.note === sign?.note);
}

/** Letters in place of a published figure. In other columns they could be categories or names, so they are apart. */
const letterStandIns = new Map(
  signs("no-number", {
    F: "too unreliable to be published",
    x: "suppressed",
    X: "suppressed",
    c: "confidential",
    s: "suppressed",
    S: "suppressed",
    "(D)": "withheld to avoid disclosure",
    "(S)": "does not meet publication standards",
    "(NA)": "not available",
    np: "not published",
    "n.p.": "not published",
    "/": "too unreliable to be published",
    "†": "suppressed, or see the footnote",
    "‡": "suppressed, or see the footnote",
  }),
);

export function letterStandIn(text: string): Sign | undefined {
  return letterStandIns.get(text);
}

/** Each publisher has its own meanings for these, so the note gives only the sign. */
export function footnoteSign(text: string): Sign {
  return { kind: "flag", note: `"${text}" (see the publisher's notes on reliability)` };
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
export function flagSign(flags: string, kind: Sign["kind"] = "flag"): Sign {
  const meanings = flags === "*" ? ["unreliable, or see the footnote"] : [...flags].map((flag) => eurostatFlags[flag]);
  return { kind, note: meanings.every(Boolean) ? `"${flags}" (${meanings.join(", ")})` : `"${flags}"` };
}
