import { AreawiseError } from "../../messages/errors.js";
import { quoted } from "../../messages/notices.js";
import { OutOfSight } from "../bytes/source.js";
import { type Reading, readingOption } from "../read-options.js";
import type { Table } from "../table/table.js";
import type { Layout } from "./layout.js";
import { filled, type GridRow, rowText, sameCells } from "./rows.js";

interface Block {
  first: number;
  last: number;
  titles: string[];
}

const MOST_LISTED = 12;

/** The tables that stand one under another with the same header. */
export function findBlocks(rows: Iterable<GridRow>, layout: Layout): Block[] {
  const { nameRow } = layout;
  if (!nameRow) return [];
  const blocks: Block[] = [];
  let between: GridRow[] = [];
  try {
    for (const row of rows) {
      if (sameCells(row, nameRow)) {
        const first = row.position - (nameRow.position - layout.headerStart);
        blocks.push({ first, last: row.position, titles: between.filter((t) => t.position < first).map(rowText) });
        between = [];
        if (blocks.length > MOST_LISTED) break;
        continue;
      }
      const block = blocks.at(-1);
      const count = filled(row);
      const adjoins = block?.last === row.position - 1 && count > 1;
      if (block && (adjoins || (count > 1 && 2 * count > layout.columns.length))) {
        block.last = row.position;
        between = [];
      } else if (count > 0) between = [...between.slice(-5), row];
    }
  } catch (error) {
    if (!(error instanceof OutOfSight || error instanceof AreawiseError)) throw error;
    if (blocks.length < 2) return [];
    blocks[blocks.length - 1].last = Infinity;
  }
  return blocks;
}

export function stackedError(blocks: readonly Block[], reading: Reading, unit: Table["unit"]): AreawiseError {
  const choices = blocks.slice(0, MOST_LISTED).map(({ first, last, titles }) => {
    const own = titles.findLast((title) => !blocks.every((block) => block.titles.includes(title)));
    return `\n  ${readingOption(reading, "rows", `${first}..${last === Infinity ? "" : last}`)}${own ? `  ${quoted(own)}` : ""}`;
  });
  const count = blocks.length > MOST_LISTED ? `more than ${MOST_LISTED}` : blocks.length;
  return new AreawiseError(
    "ambiguous-input",
    `${reading.name} stacks ${count} tables, each under its own header, which comes again on ${unit} ${blocks[1].first}. Remove the repeated headers if they are one table, or pick one block of rows:${choices.join("")}`,
    { file: reading.name, line: blocks[1].first },
  );
}
