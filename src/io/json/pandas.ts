// The layouts of pandas' DataFrame.to_json that are no plain list of rows. The frame's index becomes a last column.
import { listed, type Notice } from "../../messages/notices.js";
import { isRecord } from "../table/memory.js";
import { type JsonDocument, keysOf } from "./document.js";
import { columnName, type ListLayout } from "./list-table.js";

type Members = Record<string, unknown>;

/** pandas' own names for an index that is made a column. */
function indexName(columns: readonly string[]): string {
  return columns.includes("index") ? "level_0" : "index";
}

/** `orient="split"`: the names under "columns", and the rows as arrays under "data". */
export function pandasSplitLayout(members: Members, listOf: JsonDocument["listOf"]): ListLayout | undefined {
  const data = listOf(members.data);
  if (!data || !Array.isArray(members.columns)) return undefined;
  const [first] = data.rows();
  if (!Array.isArray(first)) return undefined;
  const [columns, index] = [members.columns, members.index].map((value): unknown[] | undefined => {
    const list = listOf(value);
    return list ? [...list.rows()] : Array.isArray(value) ? value : undefined;
  });
  const names = (columns ?? []).map((column) => columnName(isRecord(column) ? column.name : joinedLevels(column)));
  if (!index) return { ...data, names };
  return {
    keys: data.keys,
    names: [...names, indexName(names)],
    *rows() {
      let at = 0;
      for (const row of data.rows()) yield Array.isArray(row) ? [...row, joinedLevels(index[at++])] : row;
    },
  };
}

/** A label of several levels is an array. */
function joinedLevels(label: unknown): unknown {
  return Array.isArray(label) ? label.join(" ").trim() : label;
}

/** `orient="columns"`, the default, is an object of columns keyed by the index. `orient="index"` is its transpose. */
export function pandasKeyedLayout(members: Members, name: string, notices: Notice[]): ListLayout | undefined {
  const parts = Object.values(members);
  if (parts.length === 0 || !parts.every(isRecord)) return undefined;
  const [outer, inner] = [Object.keys(members), keysOf(parts)];
  const [outerIsNumbered, innerIsNumbered] = [outer, inner].map((keys) => keys.every((key) => /^-?\d+$/.test(key)));
  const isGuess = outerIsNumbered === innerIsNumbered;
  const isByRow = isGuess ? outer.length > inner.length : outerIsNumbered;
  const [index, columns] = isByRow ? [outer, inner] : [inner, outer];
  if (index.length === 0) return undefined;
  if (isGuess) {
    const message = `${name}: took ${listed(columns)} for the columns, and the other keys for the rows, whose names are in the column "${indexName(columns)}".`;
    notices.push({ code: "json-layout-guessed", message });
  }
  const cell = (part: unknown, key: string): unknown => (isRecord(part) && Object.hasOwn(part, key) ? part[key] : null);
  return {
    keys: () => columns,
    names: [...columns, indexName(columns)],
    *rows() {
      for (const row of index) {
        yield [...columns.map((column) => (isByRow ? cell(members[row], column) : cell(members[column], row))), row];
      }
    },
  };
}
