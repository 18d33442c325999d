import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { searchable } from "./search.js";
import { type NamedArea, nameOf, useSelection } from "./selection.js";

/** Selects an area by a part of its name or code. */
export function AreaFinder({ rows }: { rows: readonly NamedArea[] }): JSX.Element {
  const { select } = useSelection();
  const [query, setQuery] = useState("");
  const found = useMemo(() => {
    const sought = searchable(query.trim());
    if (!sought) return [];
    const matches = rows.filter((row) => searchable(`${nameOf(row)} ${row.area}`).includes(sought));
    // The shortest first, so that a name which is part of many others can still be reached.
    return matches.sort((a, b) => nameOf(a).length - nameOf(b).length).slice(0, 8);
  }, [rows, query]);
  return (
    <div class="finder">
      <label class="search">
        Find an area
        <input type="search" value={query} onInput={(event) => setQuery(event.currentTarget.value)} />
      </label>
      <AreaButtons rows={found} onPick={select} />
      {query.trim() && found.length === 0 && <span role="status">No area matches.</span>}
    </div>
  );
}

function AreaButtons({ rows, onPick }: { rows: readonly NamedArea[]; onPick(area: string): void }): JSX.Element {
  return (
    <span class="chips">
      {rows.map((row) => (
        <button key={row.area} type="button" onClick={() => onPick(row.area)}>
          {nameOf(row)}
        </button>
      ))}
    </span>
  );
}

/** Keeps the selected area's figures in sight wherever the reader is on the page. */
export function SelectionBar<Row extends NamedArea>(props: {
  rows: readonly Row[];
  describe(row: Row): string;
  link?: string;
}): JSX.Element {
  const { selected, select } = useSelection();
  const row = selected === undefined ? undefined : props.rows.find(({ area }) => area === selected);
  return (
    <div class={row ? "selection-bar" : undefined} role="status">
      {row && (
        <>
          <span>
            <strong>{nameOf(row)}</strong> {props.describe(row)}
          </span>
          {props.link && <a href="#area">{props.link}</a>}
          <button type="button" onClick={() => select(undefined)}>
            Clear
          </button>
        </>
      )}
    </div>
  );
}
