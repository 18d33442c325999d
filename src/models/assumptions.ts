/** The sentence in which a summary says what its model assumed. There are at least two parts. */
export function assumptionsSentence(parts: readonly string[]): string {
  return `The model assumes that ${parts.slice(0, -1).join("; that ")}; and that ${parts.at(-1)}.`;
}
