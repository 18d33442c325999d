import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { AreaDecision, BudgetSummary } from "../../analysis/results/decide-result.js";
import { capitalised } from "../../messages/notices.js";
import { provisionLossWriter } from "../../messages/numbers.js";
import type { Funding, Provision } from "../../policy/budget/budget.js";
import type { StoredBasis } from "../../report/page/report.js";
import { describeFunding, describeProvision } from "../../report/words/money.js";
import { Chart } from "../charts/chart.js";
import { Dots, Lines, Reference } from "../charts/marks.js";
import { BLUE, seriesStyle } from "../charts/palette.js";
import { RankChart } from "../charts/rank-chart.js";
import { domainOf } from "../charts/scales.js";
import { Section, Sentences } from "../parts/layout.js";
import { PlainTable } from "../parts/table.js";
import type { BudgetPoint, DecidingTasks } from "../work/deciding.js";
import type { TaskWorker } from "../work/task-worker.js";
import type { ShownDecision } from "./decider.js";
import type { DecisionView } from "./view.js";

const MEANINGS: Record<Provision, string> = {
  capped: "the least expected loss within the asks",
  optimal: "the least expected loss, whatever is asked",
  equal: "the same cut per head",
  proportional: "the same percentage off each",
  threshold: "a higher bar, then paid in full",
  withdraw: "the costliest areas dropped",
};
const MOST_SHOWN = 15;
/** The curve waits for the controls to come to rest, so that it never holds up their answer. */
const CURVE_DELAY = 200;

/** For the analyst: the provisions side by side, and what more money would buy. */
export function Provisions(props: {
  view: DecisionView;
  shown: ShownDecision;
  basis: StoredBasis;
  worker: TaskWorker<DecidingTasks>;
}): JSX.Element | null {
  const { view, shown, worker } = props;
  const { budget } = view.summary;
  const [curve, setCurve] = useState<BudgetPoint[]>([]);
  useEffect(() => {
    if (!shown.compared) return;
    const timer = setTimeout(() => worker.ask("lossCurve", undefined).then(setCurve, () => setCurve([])), CURVE_DELAY);
    return () => clearTimeout(timer);
  }, [worker, shown]);
  if (!budget) return null;
  return (
    <Section id="budget" title="How the money is shared">
      <Sentences of={budget.available === null ? describeFunding(view.result) : describeProvision(view.result)} />
      {budget.provisions.length > 1 && (
        <PlainTable
          caption="Ways to share the budget"
          rows={budget.provisions}
          marked={({ provision }) => provision === budget.provision}
          columns={[
            {
              heading: "Provision",
              isText: true,
              value: ({ provision }) => `${capitalised(provision)}${provision === budget.provision ? " (in use)" : ""}`,
            },
            { heading: "Granted", value: ({ granted }) => granted, write: view.money },
            { heading: "Areas", value: ({ areasFunded }) => areasFunded },
            {
              heading: "Expected loss",
              value: ({ expectedLoss }) => expectedLoss,
              write: provisionLossWriter(budget.provisions[0].expectedLoss),
            },
            { heading: "What it does", isText: true, value: ({ provision }) => MEANINGS[provision] },
          ]}
        />
      )}
      <div class="pair">
        {budget.provisions.length > 1 && (
          <Awards view={view} budget={budget} basis={props.basis} compared={shown.compared ?? []} />
        )}
        <div>{curve.length > 0 && <LossCurve curve={curve} budget={budget} />}</div>
      </div>
    </Section>
  );
}

function Awards(props: {
  view: DecisionView;
  budget: BudgetSummary;
  basis: StoredBasis;
  compared: readonly Funding[];
}): JSX.Element | null {
  const { view, budget, basis, compared } = props;
  const positions = useMemo(() => new Map(basis.rows.map(({ area }, position) => [area, position])), [basis]);
  const awardOf = ({ awards }: Funding, { area }: AreaDecision): number => awards[positions.get(area) ?? -1];
  const selected = view.rows.filter(({ action, award }) => action === "intervene" && award !== null);
  const rows = selected.sort((a, b) => Number(b.award) - Number(a.award)).slice(0, MOST_SHOWN);
  if (rows.length === 0) return null;
  const others = compared
    .map((funding, place) => ({ funding, label: capitalised(funding.provision), ...seriesStyle(place) }))
    .filter(({ funding }) => funding.provision !== budget.provision);
  const inUse = {
    label: `${capitalised(budget.provision ?? "awarded")} (in use)`,
    fill: "#b9d2e7",
  };
  return (
    <RankChart
      title="Awards by provision"
      about={`The bars are the awards, and the points what the other provisions would give.${selected.length > rows.length ? ` These are the ${MOST_SHOWN} largest; the table has them all.` : ""}`}
      rows={rows}
      x={{
        domain: domainOf([
          0,
          ...rows.flatMap((row) => [row.award, ...others.map(({ funding }) => awardOf(funding, row))]),
        ]),
      }}
      groups={[]}
      keys={[inUse, ...others]}
      value={({ award }) => Number(award)}
      describe={({ award }) => view.money(Number(award))}
      behind={({ x }, placed) => [
        <Lines
          key="bars"
          through={placed.map(({ row, y }) => [
            { x: x(0), y },
            { x: x(Number(row.award)), y },
          ])}
          colour={inUse.fill}
          width={13}
        />,
        // Each provision keeps to its own level, so that equal awards do not hide each other.
        others.map((other, level) => (
          <Dots
            key={other.label}
            {...other}
            radius={2.6}
            at={placed.map(({ row, y }) => ({
              x: x(awardOf(other.funding, row)),
              y: y + 2.8 * (level - (others.length - 1) / 2),
            }))}
          />
        )),
      ]}
    />
  );
}

function LossCurve({ curve, budget }: { curve: readonly BudgetPoint[]; budget: BudgetSummary }): JSX.Element {
  const marks = budget.provisions.map((one, place) => ({
    ...one,
    label: capitalised(one.provision),
    ...seriesStyle(place),
  }));
  const limit = budget.available ?? budget.asked;
  const greatest = curve[curve.length - 1].budget;
  return (
    <Chart
      title="Expected loss against budget"
      about={`The line is the least loss that each budget can reach, shared among the selected areas whatever they ask.${marks.length > 1 ? " The points are the provisions, at what each spends." : ""}`}
      x={{ domain: [0, greatest], label: "Budget" }}
      y={{ domain: domainOf([0, ...[...curve, ...marks].map(({ expectedLoss }) => expectedLoss)]) }}
      height={300}
      keys={marks.length > 1 ? marks : []}
      draw={(frame) => (
        <>
          {limit <= greatest && (
            <Reference
              frame={frame}
              x={limit}
              label={budget.available === null ? "Asked for" : "The budget"}
              dash="4 3"
            />
          )}
          <Lines
            through={[curve.map((point) => ({ x: frame.x(point.budget), y: frame.y(point.expectedLoss) }))]}
            colour={BLUE}
            width={2}
          />
          {marks.map((mark) => (
            <Dots
              key={mark.label}
              {...mark}
              radius={4.5}
              at={[{ x: frame.x(mark.granted), y: frame.y(mark.expectedLoss) }]}
            />
          ))}
        </>
      )}
    />
  );
}
