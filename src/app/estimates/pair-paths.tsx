import type { JSX } from "preact";
import type { AreaEstimate } from "../../analysis/results/estimate-result.js";
import { short, type ValueWriter } from "../../messages/numbers.js";
import { Chart } from "../charts/chart.js";
import { Dots, Lines } from "../charts/marks.js";
import { BLUE, GREY, ORANGE } from "../charts/palette.js";
import { domainOf, thinned } from "../charts/scales.js";

export const STEPS = [
  { label: "Direct estimate", colour: GREY, shape: "ring" },
  { label: "From its own figures alone", colour: ORANGE, shape: "diamond" },
  { label: "Model’s estimate", colour: BLUE, shape: "dot" },
] as const;

/** More paths than this make a tangle. */
const MOST_DRAWN = 70;

export function hasSteps({ direct, univariateEstimate, estimate }: AreaEstimate): boolean {
  return [direct, univariateEstimate, estimate].every((value) => typeof value === "number");
}

export function stepsOf({ direct, univariateEstimate, estimate }: AreaEstimate): number[] {
  return [direct, univariateEstimate, estimate].map(Number);
}

/** Longford (1999, figure 2): each area's direct, univariate and bivariate estimates, in the plane of two components. */
export function PairPaths(props: {
  rows: readonly AreaEstimate[];
  partners: readonly AreaEstimate[];
  write: ValueWriter;
}): JSX.Element | null {
  const { write } = props;
  const partners = new Map(props.partners.filter(hasSteps).map((row) => [row.area, row]));
  const rows = props.rows.flatMap((row) => {
    const partner = partners.get(row.area);
    if (!partner || !hasSteps(row)) return [];
    const across = stepsOf(partner);
    return [
      { area: row.area, label: row.label, path: stepsOf(row).map((value, step) => [value, across[step]] as const) },
    ];
  });
  if (rows.length === 0) return null;
  const points = rows.flatMap(({ path }) => path);
  const thinning =
    rows.length > MOST_DRAWN ? ` The paths of ${MOST_DRAWN} of ${short(rows.length)} areas are drawn.` : "";
  return (
    <Chart
      title="Paths of bivariate shrinkage"
      about={`Shrinking each figure alone moves an area towards the national means. Shrinking them together pulls it towards the line on which the areas lie.${thinning}`}
      x={{ domain: domainOf(points.map(([x]) => x)), label: props.rows[0].component, write: write.exact }}
      y={{ domain: domainOf(points.map(([, y]) => y)), label: props.partners[0].component, write: write.exact }}
      height={440}
      keys={STEPS}
      spots={{
        rows,
        at: ({ path }) => path[2],
        trail: ({ path }) => path,
        describe: ({ path }) => path[2].map(write.value).join(" and "),
      }}
      draw={(frame) => {
        const paths = thinned(rows, MOST_DRAWN).map(({ path }) =>
          path.map(([x, y]) => ({ x: frame.x(x), y: frame.y(y) })),
        );
        return [
          <Lines key="paths" through={paths} colour={GREY} width={1} opacity={0.55} />,
          STEPS.map((style, step) => (
            <Dots key={style.label} {...style} radius={2.8} at={paths.map((path) => path[step])} />
          )),
        ];
      }}
    />
  );
}
