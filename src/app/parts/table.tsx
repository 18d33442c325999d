import type { ComponentChildren, JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { short } from "../../messages/numbers.js";
import { beforePrinting } from "./printing.js";
import { searchable } from "./search.js";
import { type NamedArea, nameOf, useSelection } from "./selection.js";

export interface Column<Row> {
  heading: string;
  /** What is sorted and searched. Without `write` it is also what is shown. */
  value: (row: Row) => number | string | null | undefined;
  write?(value: number): string;
  cell?(row: Row): ComponentChildren;
  isText?: boolean;
}

const PAGE = 20;
const MOST_PRINTED = 1000;

function cellOf<Row>({ value, write = short, cell, isText }: Column<Row>, row: Row): ComponentChildren {
  const own = value(row);
  return cell?.(row) ?? (typeof own === "number" && !Number.isNaN(own) ? write(own) : own || (isText ? "" : "–"));
}

/** Wide tables scroll within their frame, which the keyboard must be able to reach. */
function Scrolling({ label, children }: { label: string; children: ComponentChildren }): JSX.Element {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls needs the focus
    <section class="scrolling" aria-label={label} tabIndex={0}>
      {children}
    </section>
  );
}

/** A short table, without searching, sorting or pages. */
export function PlainTable<Row>(props: {
  caption: string;
  rows: readonly Row[];
  columns: readonly Column<NoInfer<Row>>[];
  marked?(row: Row): boolean;
}): JSX.Element {
  const { caption, rows, columns, marked } = props;
  return (
    <Scrolling label={caption}>
      <table class="plain">
        <caption>{caption}</caption>
        <thead>
          <tr>
            {columns.map(({ heading, isText }) => (
              <th key={heading} scope="col" class={isText ? "text" : undefined}>
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, place) => (
            <tr key={place} class={marked?.(row) ? "marked" : undefined}>
              {columns.map((column) => (
                <td key={column.heading} class={column.isText ? "text" : undefined}>
                  {cellOf(column, row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </Scrolling>
  );
}

interface Sorting {
  heading: string;
  sign: 1 | -1;
}

/** The areas, to be searched, sorted and selected. Columns that are empty throughout are left out. */
export function AreaTable<Row extends NamedArea>(props: {
  label?: string;
  rows: readonly Row[];
  columns: readonly Column<NoInfer<Row>>[];
}): JSX.Element {
  const { selected, select } = useSelection();
  const [query, setQuery] = useState("");
  const [sorting, setSorting] = useState<Sorting>();
  const [askedPage, setPage] = useState(0);
  const isPrinting = usePrinting();
  const columns = useMemo(() => {
    const own: Column<Row>[] = [
      { heading: "Area", isText: true, value: nameOf },
      { heading: "Code", isText: true, value: ({ area, label }) => (label ? area : null) },
    ];
    return [...own, ...props.columns].filter(({ value }) => props.rows.some((row) => (value(row) ?? null) !== null));
  }, [props.rows, props.columns]);
  const rows = useMemo(
    () => sorted(matching(props.rows, columns, query), columns, sorting),
    [props.rows, columns, query, sorting],
  );
  useEffect(() => {
    const place = rows.findIndex(({ area }) => area === selected);
    if (place >= 0) setPage(Math.floor(place / PAGE));
  }, [selected]);
  const lastPage = Math.max(0, Math.ceil(rows.length / PAGE) - 1);
  const page = Math.min(askedPage, lastPage);
  const first = isPrinting ? 0 : page * PAGE;
  const shown = rows.slice(first, first + (isPrinting ? MOST_PRINTED : PAGE));
  const sortBy = ({ heading, isText }: Column<Row>): void => {
    const again = sorting?.heading === heading;
    setSorting({ heading, sign: again ? (-sorting.sign as 1 | -1) : isText ? 1 : -1 });
    setPage(0);
  };
  return (
    <>
      <label class="search">
        Search
        <input
          type="search"
          value={query}
          placeholder="Name, code or note"
          onInput={(event) => {
            setQuery(event.currentTarget.value);
            setPage(0);
          }}
        />
      </label>
      <Scrolling label={props.label ?? "Table of the areas"}>
        <table class="areas">
          <thead>
            <tr>
              {columns.map((column) => (
                <th
                  key={column.heading}
                  scope="col"
                  class={column.isText ? "text" : undefined}
                  aria-sort={
                    sorting?.heading !== column.heading ? undefined : sorting.sign > 0 ? "ascending" : "descending"
                  }
                >
                  <button type="button" onClick={() => sortBy(column)}>
                    {column.heading}
                  </button>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((row, place) => (
              <tr key={place} class={row.area === selected ? "marked" : undefined}>
                <th scope="row" class="text">
                  <button
                    type="button"
                    aria-pressed={row.area === selected}
                    onClick={() => select(row.area === selected ? undefined : row.area)}
                  >
                    {nameOf(row)}
                  </button>
                </th>
                {columns.slice(1).map((column) => (
                  <td
                    key={column.heading}
                    class={column.heading === "Note" ? "text note" : column.isText ? "text" : undefined}
                  >
                    {cellOf(column, row)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </Scrolling>
      <div class="paging">
        <span role="status">
          {rows.length === 0
            ? "No area matches."
            : `Rows ${short(first + 1)} to ${short(first + shown.length)} of ${short(rows.length)}`}
        </span>
        {lastPage > 0 && (
          <>
            <button type="button" disabled={page === 0} onClick={() => setPage(page - 1)}>
              Previous
            </button>
            <button type="button" disabled={page === lastPage} onClick={() => setPage(page + 1)}>
              Next
            </button>
          </>
        )}
      </div>
    </>
  );
}

function matching<Row>(rows: readonly Row[], columns: readonly Column<Row>[], query: string): readonly Row[] {
  const sought = searchable(query.trim());
  const texts = columns.filter(({ isText }) => isText);
  return sought
    ? rows.filter((row) => texts.some(({ value }) => searchable(String(value(row) ?? "")).includes(sought)))
    : rows;
}

/** Sorts the rows by a column. Missing values come last in either direction. */
function sorted<Row>(
  rows: readonly Row[],
  columns: readonly Column<Row>[],
  sorting: Sorting | undefined,
): readonly Row[] {
  const column = columns.find(({ heading }) => heading === sorting?.heading);
  if (!column || !sorting) return rows;
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  return rows
    .map((row) => ({ row, key: column.value(row) ?? null }))
    .sort(({ key: a }, { key: b }) => {
      if (a === null || b === null) return Number(a === null) - Number(b === null);
      return sorting.sign * (typeof a === "number" ? a - Number(b) : compare(a, String(b)));
    })
    .map(({ row }) => row);
}

function usePrinting(): boolean {
  const [isPrinting, setPrinting] = useState(false);
  useEffect(() => beforePrinting(() => setPrinting(true)), []);
  useEffect(() => {
    const listening = new AbortController();
    addEventListener("afterprint", () => setPrinting(false), listening);
    return () => listening.abort();
  }, []);
  return isPrinting;
}
