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

/** What is left of a code after the changes that spreadsheets and typists make. */
function looseForm(code: string): string {
  const text = /^\d+$/.test(code) ? code : folded(code);
  // Spaces between digits carry meaning: "1 12" is not "11 2".
  return /^\d+$/.test(text) ? text.replace(/^0+(?=\d)/, "") : text.replace(/(?<!\d) | (?!\d)/g, "");
}

/**
 * Matches codes exactly, else ignoring leading zeros, case, spaces and Unicode form. A loose match must be the only
 * one on both sides. Codes may repeat; a repeated known code stands for its first place.
 */
export function matchCodes(codes: readonly string[], known: readonly string[]): CodeMatch {
  const index = new Int32Array(codes.length);
  const places = new Map<string, number>();
  for (let place = known.length - 1; place >= 0; place--) places.set(known[place], place);
  for (let at = 0; at < codes.length; at++) index[at] = places.get(codes[at]) ?? -1;
  if (!index.includes(-1)) return { index, loose: [] };

  const candidates = new Map<string, string[]>();
  for (const code of places.keys()) {
    const form = looseForm(code);
    const alike = candidates.get(form);
    if (alike) alike.push(code);
    else candidates.set(form, [code]);
  }
  const claimedBy = new Map<number, string>();
  for (let at = 0; at < codes.length; at++) if (index[at] >= 0) claimedBy.set(index[at], codes[at]);

  const loose: LooseMatch[] = [];
  for (const [at, code] of codes.entries()) {
    const alike = index[at] < 0 ? candidates.get(looseForm(code)) : undefined;
    if (!alike) continue;
    if (alike.length > 1)
      throw ambiguous(code, `The area ${quoted(code)} could be any of ${listed(alike.toReversed())}`);
    const place = places.get(alike[0]) as number;
    const rival = claimedBy.get(place);
    if (rival === undefined) loose.push({ code, known: alike[0] });
    else if (rival !== code) {
      throw ambiguous(code, `The areas ${quoted(rival)} and ${quoted(code)} could both be ${quoted(alike[0])}`);
    }
    claimedBy.set(place, code);
    index[at] = place;
  }
  return { index, loose };
}

function ambiguous(value: string, complaint: string): AreawiseError {
  return new AreawiseError(
    "ambiguous-input",
    `${complaint}: they differ only in leading zeros, case, spaces or Unicode form. Write each area's code the same way everywhere.`,
    { value },
  );
}

export function looseMatchNotice(loose: readonly LooseMatch[], fromName: string, toName: string): Notice | undefined {
  if (loose.length === 0) return undefined;
  const examples = loose.slice(0, 3).map(({ code, known }) => `${quoted(code)} as ${quoted(known)}`);
  return {
    code: "codes-matched-loosely",
    message: `${counted(loose.length, "code")} in ${fromName} matched ${toName} only after ignoring leading zeros, case, spaces or Unicode form: ${examples.join(", ")}${loose.length > 3 ? " and so on" : ""}.`,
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
    message: `${file}, column ${quoted(column)}: ${pairs[0]} differ only in leading zeros, case, spaces or Unicode form${pairs.length > 1 ? ` (one of ${counted(pairs.length, "such pair")})` : ""}. They were kept apart; if they are the same, write them alike.`,
  };
}
