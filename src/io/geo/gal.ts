// GAL, the list of neighbours that GeoDa, spdep and PySAL write. After a header, each area has a line with its code
// and its number of neighbours, and then a line with their codes.
import { AreawiseError } from "../../messages/errors.js";
import { counted, quoted } from "../../messages/notices.js";
import type { Input } from "../bytes/source.js";
import { wholeText } from "../json/json-text.js";
import type { Reading } from "../read-options.js";
import { programStyle } from "../table/collector.js";
import { tableOfCells } from "../table/memory.js";
import type { Table } from "../table/table.js";

/** The first column's name if the header names no key. The codes may then be only the numbers of some table's rows. */
export const UNKEYED_AREA = "area or row number";

/** The words of a line. Double quotes keep a name with spaces together. */
export function wordsOf(line: string): string[] {
  return (line.match(/"[^"]*"|\S+/g) ?? []).map((word) => word.replace(/^"(.*)"$/, "$1"));
}

/** The table of pairs. An area with no neighbours is paired with itself, so that it is still listed. */
export function openGal(input: Input, reading: Reading): Table {
  const { name: file } = reading;
  const { text, decoder } = wholeText(input, reading);
  const lines = text
    .split(/\r\n?|\n/)
    .map((line, index) => ({ number: index + 1, words: wordsOf(line) }))
    .filter(({ words }) => words.length > 0);
  const fault = (line: number, complaint: string): AreawiseError =>
    new AreawiseError("malformed-file", `${file}, line ${line}: ${complaint}`, { file, line });
  const header = lines[0]?.words ?? [];
  const stated = header.length > 1 && header[0] === "0" ? header[1] : header.length === 1 ? header[0] : "";
  if (!/^\d+$/.test(stated))
    throw fault(
      lines[0]?.number ?? 1,
      'a GAL file must begin with its number of areas, as in "49" or "0 49 layer key".',
    );

  const pairs: string[][] = [[], []];
  const seen = new Set<string>();
  for (let next = 1; next < lines.length; ) {
    const { number, words } = lines[next++];
    if (words.length !== 2 || !/^\d+$/.test(words[1])) {
      const complaint = `${quoted(words.join(" "))} is not an area's code and its number of neighbours.`;
      throw fault(number, `${complaint} A code with spaces needs double quotes.`);
    }
    const [area, count] = [words[0], Number(words[1])];
    if (seen.has(area)) throw fault(number, `${quoted(area)} is listed again. List each area once.`);
    seen.add(area);
    const neighbours: string[] = [];
    // A long list may run over several lines.
    while (neighbours.length < count && next < lines.length)
      for (const word of lines[next++].words) neighbours.push(word);
    if (neighbours.length !== count)
      throw fault(
        number,
        `${quoted(area)} should have ${counted(count, "neighbour")}, but another number of codes follows. Correct the count or the list.`,
      );
    for (const neighbour of count === 0 ? [area] : neighbours) {
      pairs[0].push(area);
      pairs[1].push(neighbour);
    }
  }
  if (seen.size !== Number(stated)) {
    const complaint = `the header promises ${counted(Number(stated), "area")}, but the file lists ${seen.size}.`;
    throw fault(lines[0].number, `${complaint} If it is cut short, copy it again.`);
  }
  // spdep and PySAL write "unknown" or nothing where they were given no key.
  const hasKey = header.length > 3 && !/^(?:unknown|NA|null|none)$/i.test(header[header.length - 1]);
  const cells = {
    columns: [hasKey ? "area" : UNKEYED_AREA, "neighbour"],
    count: pairs[0].length,
    firstPosition: 1,
    cellsOf: (column: number) => (row: number) => pairs[column][row],
  };
  return tableOfCells(cells, file, programStyle, input.sha256(), decoder.notices());
}
