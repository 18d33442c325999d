import { Fragment, type JSX } from "preact";
import { short } from "../../messages/numbers.js";
import { type NamedArea, nameOf, useSelection } from "./selection.js";

/** Some areas in a sentence. Each name selects its area. */
export function Names<Row extends NamedArea>(props: {
  rows: readonly Row[];
  before?: string;
  /** What stands in brackets after a name. */
  detail?(row: Row): string;
  /** Beyond this many, a link leads to the section that has the rest. */
  limit?: { most: number; section: string };
}): JSX.Element | null {
  const { rows, before, detail, limit } = props;
  const { select } = useSelection();
  if (rows.length === 0) return null;
  const named = rows.slice(0, limit?.most);
  return (
    <p class="names">
      {before && `${before} `}
      {named.map((row, place) => (
        <Fragment key={row.area}>
          <span>
            <button type="button" onClick={() => select(row.area)}>
              {nameOf(row)}
            </button>
            {detail && ` (${detail(row)})`}
            {place < rows.length - 1 ? "," : "."}
          </span>{" "}
        </Fragment>
      ))}
      {rows.length > named.length && (
        <>
          and <a href={`#${limit?.section}`}>{short(rows.length - named.length)} more</a>.
        </>
      )}
    </p>
  );
}
