import type { JSX } from "preact";
import type { ValueWriter } from "../../messages/numbers.js";
import type { NamedArea } from "../parts/selection.js";
import { Chart } from "./chart.js";
import { Dots, Lines } from "./marks.js";
import { INK } from "./palette.js";
import type { Group } from "./rank-chart.js";
import { domainOf } from "./scales.js";

const MOST_WITH_MARGINS = 150;

/** Estimates against what they are checked by, on equal scales, with the line on which the two agree. */
export function Agreement<Row extends NamedArea & { estimate: number }>(props: {
  title: string;
  about: string;
  rows: readonly Row[];
  groups: readonly Group<Row>[];
  check: { label: string; value(row: Row): number; margin?(row: Row): number };
  write: ValueWriter;
}): JSX.Element {
  const { rows, write } = props;
  const { label, value } = props.check;
  const margin = rows.length > MOST_WITH_MARGINS ? undefined : props.check.margin;
  const domain = domainOf(rows.flatMap((row) => [row.estimate, value(row)]));
  const groups = props.groups.filter(({ has }) => rows.some(has));
  return (
    <Chart
      title={props.title}
      about={props.about + (margin ? " The level lines are those values’ own 95% margins." : "")}
      x={{ domain, label, write: write.exact }}
      y={{ domain, label: "Model’s estimate", write: write.exact }}
      height={380}
      keys={groups.length > 1 ? groups : []}
      spots={{
        rows,
        at: (row) => [value(row), row.estimate],
        describe: (row) => `${write.value(row.estimate)} against ${write.value(value(row))}`,
      }}
      draw={({ x, y }) => [
        <Lines
          key="equal"
          through={[domain.map((end) => ({ x: x(end), y: y(end) }))]}
          colour={INK}
          width={1}
          dash="4 3"
        />,
        groups.map((group) => {
          const own = rows.filter(group.has);
          return (
            <g key={group.label}>
              {margin && (
                <Lines
                  through={own.map((row) =>
                    [-1, 1].map((side) => ({ x: x(value(row) + side * margin(row)), y: y(row.estimate) })),
                  )}
                  colour={group.colour}
                  width={1}
                  opacity={0.3}
                />
              )}
              <Dots
                {...group}
                radius={rows.length > 300 ? 2 : 3.5}
                at={own.map((row) => ({ x: x(value(row)), y: y(row.estimate) }))}
              />
            </g>
          );
        }),
      ]}
    />
  );
}
