import type { JSX } from "preact";
import type { AreaEstimate } from "../../analysis/results/estimate-result.js";
import { fixed, short } from "../../messages/numbers.js";
import type { ResidualSummary } from "../../models/unit/checks/summary.js";
import { normalQuantile } from "../../numerics/normal.js";
import { Chart } from "../charts/chart.js";
import { Dots, type Frame, Lines, Reference } from "../charts/marks.js";
import { BLUE, GREY, ORANGE } from "../charts/palette.js";
import { domainOf } from "../charts/scales.js";

const HEIGHT = 320;
const RESIDUAL = "Standardised residual";

function Diagonal({ frame, ends }: { frame: Frame; ends: readonly number[] }): JSX.Element {
  return <Lines through={[ends.map((end) => ({ x: frame.x(end), y: frame.y(end) }))]} colour={GREY} />;
}

/** A normal quantile plot with a point for each area that has a residual. */
export function AreaResiduals(props: {
  title: string;
  rows: readonly AreaEstimate[];
  limit: number | null;
}): JSX.Element | null {
  const { limit } = props;
  const residual = (row: AreaEstimate): number => row.residual ?? NaN;
  const rows = props.rows.filter((row) => typeof row.residual === "number").sort((a, b) => residual(a) - residual(b));
  if (rows.length < 3) return null;
  const expected = rows.map((_, place) => normalQuantile((place + 0.5) / rows.length));
  const reach = Math.max(-residual(rows[0]), residual(rows[rows.length - 1]), limit ?? 0, -expected[0]);
  const isOutlier = (row: AreaEstimate): boolean => limit !== null && Math.abs(residual(row)) > limit;
  return (
    <Chart
      title={props.title}
      about="If the model holds, the points lie near the sloping line, and seldom is any beyond the dashed limits."
      x={{ domain: domainOf(expected), label: "Expected under the model" }}
      y={{ domain: domainOf([-1.08 * reach, 1.08 * reach]), label: RESIDUAL }}
      height={HEIGHT}
      spots={{
        rows,
        at: (row, place) => [expected[place], residual(row)],
        describe: (row) => `residual ${fixed(residual(row), 2)}`,
      }}
      draw={(frame) => {
        const points = rows.map((row, place) => ({ x: frame.x(expected[place]), y: frame.y(residual(row)) }));
        return (
          <>
            <Diagonal frame={frame} ends={[expected[0], -expected[0]]} />
            {limit !== null &&
              [-limit, limit].map((end) => (
                <Reference key={end} frame={frame} y={end} dash="4 3" label={end > 0 ? "Outlier limit" : ""} />
              ))}
            <Dots at={points.filter((_, place) => !isOutlier(rows[place]))} colour={BLUE} shape="dot" radius={2.8} />
            <Dots at={points.filter((_, place) => isOutlier(rows[place]))} colour={ORANGE} shape="diamond" />
          </>
        );
      }}
    />
  );
}

/** A normal quantile plot of the records' residuals, which come in batches so that no respondent's can be read. */
export function UnitResiduals({ residuals: { quantiles, count } }: { residuals: ResidualSummary }): JSX.Element | null {
  if (quantiles.length < 2) return null;
  const normals = quantiles.map(({ normal }) => normal);
  return (
    <Chart
      title="Units’ residuals against the normal distribution"
      about={`Each point is the mean of about ${short(Math.round(count / quantiles.length))} records. Normal errors lie near the sloping line. The nested-error model assumes them, and the hierarchical model does not.`}
      x={{ domain: domainOf(normals), label: "Expected if normal" }}
      y={{ domain: domainOf([...normals, ...quantiles.map(({ residual }) => residual)]), label: RESIDUAL }}
      height={HEIGHT}
      draw={(frame) => (
        <>
          <Diagonal frame={frame} ends={[normals[0], normals[normals.length - 1]]} />
          <Dots
            at={quantiles.map(({ normal, residual }) => ({ x: frame.x(normal), y: frame.y(residual) }))}
            colour={BLUE}
            shape="dot"
            radius={2.8}
          />
        </>
      )}
    />
  );
}

/** The residuals' mean and spread along the fitted values. `scale` names the model's, unless it is the data's own. */
export function ResidualsByFitted(props: {
  level: "Units" | "Areas";
  residuals: ResidualSummary;
  scale: string | undefined;
}): JSX.Element | null {
  const { byFitted, count } = props.residuals;
  if (byFitted.length < 2) return null;
  const reach = Math.max(...byFitted.map(({ mean, sd }) => Math.abs(mean) + sd));
  const batch = `${short(Math.round(count / byFitted.length))} ${props.level === "Units" ? "records" : "areas"}`;
  return (
    <Chart
      title={`${props.level}’ residuals against the fitted values`}
      about={`Each point is the mean of about ${batch}, and its line runs one standard deviation each way. If the model holds, the points show no trend or curve, and the lines no funnel.`}
      x={{
        domain: domainOf(byFitted.map(({ fitted }) => fitted)),
        label: `Fitted value${props.scale ? `, on the ${props.scale} scale` : ""}`,
      }}
      y={{ domain: domainOf([-reach, reach]), label: RESIDUAL }}
      height={HEIGHT}
      draw={(frame) => (
        <>
          <Reference frame={frame} y={0} dash="4 3" />
          <Lines
            through={byFitted.map(({ fitted, mean, sd }) =>
              [mean - sd, mean + sd].map((end) => ({ x: frame.x(fitted), y: frame.y(end) })),
            )}
            colour={BLUE}
            opacity={0.4}
          />
          <Dots
            at={byFitted.map(({ fitted, mean }) => ({ x: frame.x(fitted), y: frame.y(mean) }))}
            colour={BLUE}
            shape="dot"
          />
        </>
      )}
    />
  );
}
