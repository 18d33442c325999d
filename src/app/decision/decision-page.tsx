import type { JSX } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import { COST_ASSUMED } from "../../analysis/costs.js";
import type { AreaDecision, DecideResult } from "../../analysis/results/decide-result.js";
import { chance, penaltyText, valueWriter } from "../../messages/numbers.js";
import type { Report, StoredBasis, Withheld } from "../../report/page/report.js";
import { describeRule, hasBudget } from "../../report/words/decisions.js";
import { chanceOf } from "../../report/words/neediest.js";
import { Checks } from "../estimates/checks.js";
import { describeRanks, estimateColumns, noteColumn, rankColumn, sampleColumns } from "../estimates/columns.js";
import { Groups } from "../estimates/groups.js";
import { Intervals } from "../estimates/intervals.js";
import { hasShrinkage, Shrinkage } from "../estimates/shrinkage.js";
import { SelectionBar } from "../parts/area-finder.js";
import { Exports } from "../parts/exports.js";
import type { FormValues } from "../parts/field.js";
import { Contents, Section, Warnings } from "../parts/layout.js";
import { AreaTable, type Column } from "../parts/table.js";
import { WithheldNotice } from "../parts/withheld-notice.js";
import { Rounds } from "../rounds/rounds.js";
import { Answer } from "./answer.js";
import { BreakEven } from "./break-even.js";
import { Budget } from "./budget.js";
import { Controls } from "./controls.js";
import { OneArea } from "./one-area.js";
import { Questions } from "./questions.js";
import { useDecision } from "./use-decision.js";
import { actionText, type DecisionView, groupsFor, statusText, viewOf } from "./view.js";

/**
 * The report of a decision. Its parts are memoised, so that a keystroke redraws only the controls until the new
 * decision arrives.
 */
export function DecisionPage({
  report,
  onJudged,
}: {
  report: Report<DecideResult>;
  onJudged?(typed: FormValues): void;
}): JSX.Element {
  const basis = report.basis as StoredBasis;
  const decision = useDecision(report);
  const { shown, worker } = decision;
  const { result, isIssued } = shown;
  useEffect(() => onJudged?.(shown.judgements), [onJudged, shown]);
  const write = useMemo(() => valueWriter(basis.summary.unit, basis.rows), [basis]);
  const view = useMemo(() => viewOf(result, write), [result, write]);
  const withheld = useMemo(
    () =>
      report.withheld && {
        ...report.withheld,
        approximate: report.withheld.approximate || (!isIssued && report.withheld.areas.length > 0),
      },
    [report, isIssued],
  );
  const canAsk = view.summary.rule !== "plug-in" && view.summary.penaltyRange !== null;
  const answer = useMemo(
    () => (
      <>
        <Answer view={view} provenance={result.provenance} outlines={report.outlines}>
          <WithheldNotice withheld={withheld} more={withheld && consequences(withheld, view)} />
          <Warnings warnings={result.warnings.filter(({ code }) => code !== COST_ASSUMED)} />
        </Answer>
        <Contents
          sections={{
            order: "In order",
            rounds: basis.periods && "Over time",
            questions: canAsk && "Find your penalty",
            budget: "The money",
            area: "Why this area?",
            shrinkage: hasShrinkage(basis.rows) && "From the survey",
            checks: "Checks",
            records: basis.summary.unitLevel && "Fit to the records",
            groups: result.groups && "Groups",
            table: "Table",
            export: "Export",
          }}
        />
      </>
    ),
    [view, result, report, withheld, canAsk, basis],
  );
  const order = useMemo(() => <Order view={view} />, [view]);
  const rounds = useMemo(
    () => (
      <Rounds rows={view.rows} periods={basis.periods} summary={view.summary} write={view.write} level={view.level} />
    ),
    [view, basis],
  );
  const money = useMemo(
    () => <Budget view={view} shown={shown} basis={basis} worker={worker} />,
    [view, shown, basis, worker],
  );
  const model = useMemo(
    () => (
      <>
        <Shrinkage rows={basis.rows} write={write} mean={basis.summary.mean} />
        <Checks
          rows={basis.rows}
          summary={basis.summary}
          diagnostics={basis.summary.diagnostics}
          provenance={basis.provenance}
          write={write}
        />
      </>
    ),
    [basis, write],
  );
  const results = decision.isSlow ? "results behind" : "results";
  const [area, table] = useMemo(() => [<OneArea key="area" view={view} />, <Table key="table" view={view} />], [view]);
  return (
    <div class={basis.rows.length > 500 ? "sheet decision large" : "sheet decision"} aria-busy={decision.isBusy}>
      <div class={results}>{answer}</div>
      <Controls decision={decision} rows={basis.rows} />
      <div class={results}>
        {order}
        {rounds}
        {canAsk && <Questions decision={decision} />}
        {money}
        {area}
        {model}
        <Groups groups={result.groups} write={write} level={view.level} />
        {table}
        <Exports report={{ ...report, result, withheld }} isStale={decision.isBusy || decision.problem !== undefined} />
      </div>
      <SelectionBar rows={view.rows} describe={view.describe} link="Why?" />
    </div>
  );
}

/** What can and cannot be worked out again once some samples are gone. */
function consequences({ areas, estimates, approximate }: Withheld, { summary }: DecisionView): string[] {
  if (areas.length === 0) return [];
  const usesSamples = summary.rule === "policy" || summary.rule === "hedged";
  if (!approximate) {
    return [
      "The actions and awards shown were made from the full data; any that would give a withheld figure away is left blank.",
      summary.budget ? "The charts of other provisions and budgets are approximate." : "",
      "At other settings the page can only approximate.",
    ];
  }
  return [
    "These settings are not those that the report was made with, so the results are approximate, and so are all the awards: run the command for the exact ones.",
    usesSamples
      ? `The ${summary.rule} rule needs the withheld figures, so the model alone decides in those areas.`
      : "",
    estimates.length > 0 ? "Areas whose estimate is withheld are not assessed." : "",
  ];
}

function Order({ view }: { view: DecisionView }): JSX.Element {
  const { summary, write } = view;
  const { threshold } = summary;
  return (
    <Section id="order" title="The areas in order" lead={describeRule(summary)}>
      <div class="pair">
        <Intervals
          rows={view.rows}
          write={write}
          level={view.level}
          groups={groupsFor(summary)}
          lowestFirst={summary.direction === "below"}
          line={threshold === null ? undefined : { value: threshold, label: `Threshold ${write.exact(threshold)}` }}
        />
        <BreakEven view={view} />
      </div>
    </Section>
  );
}

function Table({ view: { rows, write, money, level, summary } }: { view: DecisionView }): JSX.Element {
  const columns: Column<AreaDecision>[] = [
    hasBudget(summary)
      ? { heading: "Status", isText: true, value: statusText }
      : { heading: "Action", isText: true, value: actionText },
    { heading: "Award", value: ({ award }) => award, write: money },
    { heading: "Ask", value: ({ ask }) => (hasBudget(summary) ? ask : null), write: money },
    ...estimateColumns(write, level),
    rankColumn,
    { heading: "Threshold", value: ({ threshold }) => threshold, write: write.exact },
    { heading: "Chance", value: ({ probability }) => probability, write: chance },
    { heading: "Break-even", value: ({ breakEvenPenalty }) => breakEvenPenalty, write: penaltyText },
    { heading: "Penalty", value: ({ penalty }) => penalty },
    { heading: "Resurvey rank", value: ({ resurveyRank }) => resurveyRank },
    ...sampleColumns(write),
    noteColumn,
  ];
  return (
    <Section
      id="table"
      title="Every area"
      lead={[
        `“Chance” is that of ${chanceOf(summary)}, and “Direct” is the figure from the area’s own sample.`,
        ...describeRanks(rows, summary.direction === "above" ? "highest" : "lowest", level),
      ].join(" ")}
    >
      <AreaTable rows={rows} columns={columns} />
    </Section>
  );
}
