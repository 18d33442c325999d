/** A line as the user gives it: one number, a column with each unit's own, or a share of the national median. */
export type Line = number | { column: string } | { shareOfMedian: number };

/** A line once the survey has been read, when a share of the median has become a number. */
export type ResolvedLine = number | { column: string };

/** Reads `below` or `above`: 1400, "ownLine" or "60%median". */
export function lineOf(given: number | string): Line {
  if (typeof given === "number") return given;
  const relative = /^(\d+\.?\d*|\.\d+)\s*%\s*(?:of\s*)?median$/i.exec(given.trim());
  return relative ? { shareOfMedian: Number(relative[1]) / 100 } : { column: given };
}

export const SIDES = ["below", "above"] as const;

export type Lines<Kind = Line> = { below?: Kind; above?: Kind };

export function linesOf({ below, above }: Lines<number | string>): Lines {
  return { ...(below !== undefined && { below: lineOf(below) }), ...(above !== undefined && { above: lineOf(above) }) };
}

export function isRelative(line: Line | undefined): line is { shareOfMedian: number } {
  return typeof line === "object" && "shareOfMedian" in line;
}

/** Those of the lines that are given as numbers. */
export function fixedLines({ below, above }: Lines<number | string>): Lines<number> {
  return { below: typeof below === "number" ? below : undefined, above: typeof above === "number" ? above : undefined };
}

export function hasRelativeLine(options: Lines<number | string>): boolean {
  return Object.values(linesOf(options)).some(isRelative);
}

/** `median` is that of the whole survey, with the weights that the indicators use. */
export function resolvedLine(line: Line, median: number): ResolvedLine {
  return isRelative(line) ? line.shareOfMedian * median : line;
}

export function resolvedLines({ below, above }: Lines, median: number): Lines<ResolvedLine> {
  return {
    ...(below !== undefined && { below: resolvedLine(below, median) }),
    ...(above !== undefined && { above: resolvedLine(above, median) }),
  };
}
