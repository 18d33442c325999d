import { AreawiseError } from "../../messages/errors.js";
import { counted, listed, type Notice, quoted } from "../../messages/notices.js";
import { folded } from "../fold-text.js";

export interface LooseMatch {
  code: string;
  known: string;
}

export interface CodeMatch {
  /** For each code, its place among the known ones, or -1. */
  index: Int32Array;
  loose: LooseMatch[];
}

/** What stands between the parts of a key that has several columns. */
export const KEY_SEPARATOR = " / ";

/** What is left of a code after the changes that spreadsheets and typists make. */
export function looseForm(code: string): string {
  if (/^\d+$/.test(code)) return code.replace(/^0+(?=\d)/, "");
  if (code.includes(KEY_SEPARATOR)) return code.split(KEY_SEPARATOR).map(looseForm).join("/");
  const text = wholeNumberIn(folded(code));
  // Spaces between digits carry meaning: "1 12" is not "11 2".
  return /^\d+$/.test(text) ? looseForm(text) : text.replace(/(?<!\d) | (?!\d)/g, "");
}

/** The digits of a code that has been through a column of numbers: 1001.0, 1,001, or R's 1e+05. */
function wholeNumberIn(code: string): string {
  if (/^\d(?:\.\d+)?e\+(?:0\d|1[0-4])$/.test(code)) return String(Number(code));
  if (/^[1-9]\d{0,2}(?:,\d{3})+$/.test(code)) return code.replaceAll(",", "");
  return code.replace(/^(\d+)[.,]0+$/, "$1");
}

/** A code without the ".0" that it gains in a column of floating-point numbers. */
export function withoutZeroDecimals(code: string): string {
  return code.replace(/(?<=(?:^| \/ )\d+)[.,]0+(?=$| \/ )/g, "");
}

/**
 * Finds codes among the known ones: exactly, else ignoring leading zeros, a final .0, case, spaces and Unicode form.
 * A loose match must be the only one on both sides. A repeated known code stands for its first place.
 */
export class CodeMatcher {
  readonly loose: LooseMatch[] = [];
  private readonly places = new Map<string, number>();
  private readonly claimedBy: (string | undefined)[];
  private readonly known: readonly string[];
  private byForm: Map<string, string[]> | undefined;

  constructor(known: readonly string[]) {
    this.known = known;
    this.claimedBy = new Array(known.length);
    for (let place = known.length - 1; place >= 0; place--) this.places.set(known[place], place);
  }

  /** The code's place among the known ones, or -1. */
  placeOf(code: string): number {
    const place = this.places.get(code) ?? this.loosePlaceOf(code);
    if (place < 0) return place;
    const [rival, known] = [this.claimedBy[place], this.known[place]];
    if (rival !== undefined && rival !== code)
      throw ambiguous(code, `The areas ${quoted(rival)} and ${quoted(code)} could both be ${quoted(known)}`);
    if (rival === undefined && code !== known) this.loose.push({ code, known });
    this.claimedBy[place] = code;
    return place;
  }

  private loosePlaceOf(code: string): number {
    if (!this.byForm) {
      this.byForm = new Map();
      for (const known of this.places.keys()) {
        const form = looseForm(known);
        this.byForm.set(form, [known, ...(this.byForm.get(form) ?? [])]);
      }
    }
    const alike = this.byForm.get(looseForm(code));
    if (alike && alike.length > 1) throw ambiguous(code, `The area ${quoted(code)} could be any of ${listed(alike)}`);
    return alike ? (this.places.get(alike[0]) as number) : -1;
  }
}

/** Matches a list of codes, which may repeat, by the rules of `CodeMatcher`. */
export function matchCodes(codes: readonly string[], known: readonly string[]): CodeMatch {
  const matcher = new CodeMatcher(known);
  return { index: Int32Array.from(codes, (code) => matcher.placeOf(code)), loose: matcher.loose };
}

function ambiguous(value: string, complaint: string): AreawiseError {
  return new AreawiseError(
    "ambiguous-input",
    `${complaint}: they differ only in leading zeros, a final .0, case, spaces or Unicode form. Write each area's code the same way everywhere.`,
    { value },
  );
}

export function looseMatchNotice(loose: readonly LooseMatch[], fromName: string, toName: string): Notice | undefined {
  if (loose.length === 0) return undefined;
  const examples = loose.slice(0, 3).map(({ code, known }) => `${quoted(code)} as ${quoted(known)}`);
  return {
    code: "codes-matched-loosely",
    message: `${counted(loose.length, "code")} in ${fromName} matched ${toName} only after ignoring leading zeros, a final .0, case, spaces or Unicode form: ${examples.join(", ")}${loose.length > 3 ? " and so on" : ""}.`,
  };
}

/** For the distinct codes of one column: are some of them probably one code, written in two ways? */
export function lookAlikeNotice(codes: readonly string[], file: string, column: string): Notice | undefined {
  const first = new Map<string, string>();
  const pairs: string[] = [];
  for (const code of codes) {
    const form = looseForm(code);
    const other = first.get(form);
    if (other === undefined) first.set(form, code);
    else pairs.push(`${quoted(other)} and ${quoted(code)}`);
  }
  if (pairs.length === 0) return undefined;
  return {
    code: "look-alike-codes",
    message: `${file}, column ${quoted(column)}: ${pairs[0]} differ only in leading zeros, a final .0, case, spaces or Unicode form${pairs.length > 1 ? ` (one of ${counted(pairs.length, "such pair")})` : ""}. They were kept apart; if they are the same, write them alike.`,
  };
}
