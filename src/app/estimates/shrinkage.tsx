import type { JSX } from "preact";
import type { AreaEstimate } from "../../analysis/results/estimate-result.js";
import { short, type ValueWriter } from "../../messages/numbers.js";
import { Chart } from "../charts/chart.js";
import { arrowHead, Dots, Lines, type Point, Reference } from "../charts/marks.js";
import { GREY } from "../charts/palette.js";
import { domainOf, thinned } from "../charts/scales.js";
import { Section } from "../parts/layout.js";

import { hasSteps, PairPaths, STEPS, stepsOf } from "./pair-paths.js";

interface Props {
  rows: readonly AreaEstimate[];
  write: ValueWriter;
  mean: number | null;
}

const [DIRECT, , MODEL] = STEPS;
const MOST_DRAWN = 200;

const isMoved = ({ direct, estimate }: AreaEstimate): boolean => direct !== null && estimate !== null;

function hasShrinkage(rows: readonly AreaEstimate[]): boolean {
  return rows.some((row) => isMoved(row) && row.direct !== row.estimate);
}

export function Shrinkage(props: Props & { partners?: readonly AreaEstimate[] }): JSX.Element | null {
  if (!hasShrinkage(props.rows)) return null;
  const rows = props.rows.filter(isMoved);
  const paths = rows.filter(hasSteps);
  return (
    <Section
      id="shrinkage"
      title="From the survey to the estimate"
      lead="A small sample can land far from the truth by chance, so the model draws on the other areas. The less an area’s own sample says, the further it is moved."
    >
      <div class="pair">
        <Arrows {...props} rows={rows} />
        {paths.length > 0 && <Paths {...props} rows={paths} />}
      </div>
      {props.partners && <PairPaths rows={paths} partners={props.partners} write={props.write} />}
    </Section>
  );
}

function thinning(count: number): string {
  return count > MOST_DRAWN ? ` ${MOST_DRAWN} of ${short(count)} areas are drawn, evenly spread.` : "";
}

function Arrows({ rows: all, write, mean }: Props): JSX.Element {
  const hasSizes = all.some(({ n }) => n);
  const size = (row: AreaEstimate): number => (hasSizes ? row.n : row.directSe) ?? 0;
  const rows = all
    .filter((row) => size(row) > 0)
    .sort((a, b) => size(a) - size(b) || Number(a.direct) - Number(b.direct));
  // Areas with equal small samples stand a little apart, so that their arrows can be told from each other.
  const spread = (row: AreaEstimate, place: number): number =>
    hasSizes && (rows[place - 1]?.n === row.n || rows[place + 1]?.n === row.n)
      ? size(row) + 0.3 * (((place * 0.618) % 1) - 0.5)
      : size(row);
  const drawn = thinned([...rows.keys()], MOST_DRAWN);
  return (
    <Chart
      title="How far each area was moved"
      about={`Each arrow runs from an area’s direct estimate to the model’s.${thinning(rows.length)}`}
      x={{
        domain: domainOf(rows.map(spread), true),
        isLog: true,
        label: hasSizes ? "Sample size" : "Standard error of the direct estimate",
        write: hasSizes ? short : write.distance,
      }}
      y={{
        domain: domainOf([...rows.flatMap(({ direct, estimate }) => [direct, estimate]), mean]),
        write: write.exact,
      }}
      height={340}
      keys={[DIRECT, MODEL]}
      spots={{
        rows,
        at: (row, place) => [spread(row, place), Number(row.estimate)],
        describe: (row) => `${write.value(Number(row.direct))} to ${write.value(Number(row.estimate))}`,
      }}
      draw={(frame) => {
        const arrows = drawn.map((place) =>
          [rows[place].direct, rows[place].estimate].map((value) => ({
            x: frame.x(spread(rows[place], place)),
            y: frame.y(Number(value)),
          })),
        );
        const heads = arrows
          .filter(([from, to]) => Math.abs(to.y - from.y) > 12)
          .map(([from, to]) => arrowHead(from, { x: to.x, y: to.y - 3 * Math.sign(to.y - from.y) }));
        return (
          <>
            {mean !== null && <Reference frame={frame} y={mean} label={`Mean ${write.value(mean)}`} dash="4 3" />}
            <Lines through={[...arrows, ...heads]} colour={GREY} width={1} />
            <Dots {...DIRECT} radius={2.8} at={arrows.map(([from]) => from)} />
            <Dots {...MODEL} radius={2.8} at={arrows.map(([, to]) => to)} />
          </>
        );
      }}
    />
  );
}

/** The paths of Longford (1999): direct, then univariate, then multivariate. */
function Paths({ rows, write }: Props): JSX.Element {
  const drawn = thinned(
    [...rows].sort((a, b) => Number(a.direct) - Number(b.direct)),
    MOST_DRAWN,
  );
  return (
    <Chart
      title="What the related figures add"
      about={`Each path runs from the direct estimate, through shrinkage on its own figures alone, to the estimate that also uses the related figures.${thinning(rows.length)}`}
      x={{ domain: [-0.2, 2.25], ticks: [0, 1, 2], write: (step) => ["Direct", "Univariate", "Multivariate"][step] }}
      y={{ domain: domainOf(rows.flatMap(stepsOf)), write: write.exact }}
      height={340}
      keys={STEPS}
      spots={{
        rows,
        at: (row) => [2, Number(row.estimate)],
        trail: (row) => stepsOf(row).map((value, step) => [step, value]),
        describe: (row) => stepsOf(row).map(write.value).join(" to "),
      }}
      draw={({ x, y }) => {
        const paths: Point[][] = drawn.map((row) => stepsOf(row).map((value, step) => ({ x: x(step), y: y(value) })));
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
