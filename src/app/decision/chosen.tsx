import { Fragment, type JSX } from "preact";
import type { AreaDecision } from "../../analysis/results/decide-result.js";
import { describeCloseCalls, hasBudget } from "../../report/words/decisions.js";
import { STATUS_NAMES } from "../../report/words/money.js";
import { Lines } from "../charts/marks.js";
import { BLUE, BLUES } from "../charts/palette.js";
import { RankChart } from "../charts/rank-chart.js";
import { domainOf } from "../charts/scales.js";
import { Section, Sentences } from "../parts/layout.js";
import { Names } from "../parts/names.js";
import type { DecisionView } from "./view.js";

const ON_FIRST_SCREEN = { most: 5, section: "chosen" };
const IN_A_LIST = { most: 60, section: "table" };
const MOST_BARS = 20;

export function chosenTitle({ summary }: DecisionView): string {
  return hasBudget(summary) ? "Who gets the money" : "Where to act";
}

function selectedOf({ rows }: DecisionView): AreaDecision[] {
  return rows.filter(({ action }) => action === "intervene");
}

/** The areas that are given money, the largest award first. */
function awardedOf({ rows }: DecisionView): AreaDecision[] {
  return rows.filter(({ award }) => award).sort((a, b) => Number(b.award) - Number(a.award));
}

/** The first few areas, for the first screen. */
export function FirstChosen({ view }: { view: DecisionView }): JSX.Element {
  return hasBudget(view.summary) ? (
    <Names
      before="The largest awards go to"
      rows={awardedOf(view)}
      detail={({ award }) => view.money(Number(award))}
      limit={{ ...ON_FIRST_SCREEN, most: 3 }}
    />
  ) : (
    <Names before="Act in" rows={selectedOf(view)} limit={ON_FIRST_SCREEN} />
  );
}

/** All the areas that were selected, by how they fared, and the close calls. */
export function Chosen({ view }: { view: DecisionView }): JSX.Element {
  const { rows, summary } = view;
  const selected = selectedOf(view);
  const awarded = awardedOf(view);
  const lists: [string, AreaDecision[]][] = hasBudget(summary)
    ? [
        [STATUS_NAMES.funded, awarded.filter(({ status }) => status === "funded")],
        [STATUS_NAMES["part-funded"], awarded.filter(({ status }) => status === "part-funded")],
        ["Funded, with nothing to pay", selected.filter(({ status, award }) => status === "funded" && !award)],
        ["Qualify, but the money runs out", selected.filter(({ status }) => status === "unfunded")],
        ["Qualify; their standing is withheld", selected.filter(({ status }) => !status)],
      ]
    : [["The clearest cases first", selected]];
  return (
    <Section id="chosen" title={chosenTitle(view)}>
      <div class="pair">
        <div>
          {selected.length === 0 && <p>No area is selected.</p>}
          {lists.map(
            ([heading, own]) =>
              own.length > 0 && (
                <Fragment key={heading}>
                  <h3>{heading}</h3>
                  <Names rows={own} limit={IN_A_LIST} />
                </Fragment>
              ),
          )}
          {summary.impasses > 0 && (
            <div id="close-calls">
              <h3>Close calls</h3>
              <Sentences of={describeCloseCalls(summary)} />
              <Names rows={rows.filter(({ impasse }) => impasse)} limit={IN_A_LIST} />
            </div>
          )}
        </div>
        {awarded.length > 0 && <AwardBars view={view} awarded={awarded} />}
      </div>
    </Section>
  );
}

function AwardBars({ view, awarded }: { view: DecisionView; awarded: readonly AreaDecision[] }): JSX.Element {
  const rows = awarded.slice(0, MOST_BARS);
  const currency = view.summary.budget?.currency;
  const isCut = rows.some(({ status }) => status === "part-funded");
  const bars = [
    ...(isCut ? [{ label: "Full cost", fill: BLUES[1], field: "ask" } as const] : []),
    { label: "Award", fill: BLUE, field: "award" } as const,
  ];
  return (
    <RankChart
      title="The awards"
      about={`What each area is given${isCut ? ", against the cost of funding it in full" : ""}.${awarded.length > rows.length ? ` These are the ${MOST_BARS} largest; the table has them all.` : ""}`}
      rows={rows}
      x={{
        domain: domainOf([0, ...rows.flatMap((row) => bars.map(({ field }) => row[field]))]),
        label: currency ? `Money, in ${currency}` : "Money",
      }}
      groups={[]}
      keys={isCut ? bars.toReversed() : []}
      value={({ award }) => Number(award)}
      describe={({ award }) => view.money(Number(award))}
      behind={({ x }, placed) =>
        bars.map(({ field, fill }) => (
          <Lines
            key={field}
            through={placed.map(({ row, y }) => [0, row[field] ?? 0].map((end) => ({ x: x(end), y })))}
            colour={fill}
            width={13}
          />
        ))
      }
    />
  );
}
