import type { JSX } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import type { AreaDecision, DecideResult } from "../../analysis/results/decide-result.js";
import { chance, penaltyText, valueWriter } from "../../messages/numbers.js";
import type { Report, StoredBasis, Withheld } from "../../report/page/report.js";
import { describeMargins } from "../../report/words/certainty.js";
import { describeRule, fundedFirst, hasBudget } from "../../report/words/decisions.js";
import { chanceOf } from "../../report/words/neediest.js";
import { Checks } from "../estimates/checks.js";
import { describeRanks, estimateColumns, rankColumn } from "../estimates/columns.js";
import { EveryArea } from "../estimates/every-area.js";
import { Groups } from "../estimates/groups.js";
import { Intervals } from "../estimates/intervals.js";
import { Ranks } from "../estimates/ranks.js";
import { Shrinkage } from "../estimates/shrinkage.js";
import { SelectionBar } from "../parts/area-finder.js";
import { Exports } from "../parts/exports.js";
import type { FormValues } from "../parts/field.js";
import { Appendix, Caveats, Contents, Section, Sentences, Warnings } from "../parts/layout.js";
import { Repeat } from "../parts/repeat.js";
import type { Column } from "../parts/table.js";
import { Unhurried } from "../parts/unhurried.js";
import { WithheldNotice } from "../parts/withheld-notice.js";
import { Rounds } from "../rounds/rounds.js";
import { Answer } from "./answer.js";
import { BreakEven } from "./break-even.js";
import { Provisions } from "./budget.js";
import { Chosen, chosenTitle } from "./chosen.js";
import { Controls } from "./controls.js";
import { fundingGroups } from "./funding.js";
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
  const margins = useMemo(
    () => describeMargins(basis.rows, basis.summary, write, view.level),
    [basis, write, view.level],
  );
  const answer = useMemo(
    () => (
      <>
        <Answer view={view} margins={margins} outlines={report.outlines}>
          <WithheldNotice withheld={withheld} more={withheld && consequences(withheld, view)} />
          <Caveats warnings={result.warnings} />
        </Answer>
        <Contents
          sections={{
            chosen: chosenTitle(view),
            order: "The areas in order",
            rounds: basis.periods && "Over time",
            groups: result.groups && "Groups",
            area: "Why this area?",
            questions: canAsk && "How much worse is a miss?",
            table: "Every area",
            export: "Downloads",
            appendix: "Technical appendix",
          }}
        />
      </>
    ),
    [view, result, report, withheld, canAsk, basis, margins],
  );
  const [chosen, order, tipping] = useMemo(
    () => [
      <Chosen key="chosen" view={view} />,
      <Order key="order" view={view} />,
      <BreakEven key="tipping" view={view} />,
    ],
    [view],
  );
  const groups = useMemo(() => <Groups groups={basis.groups} write={write} />, [basis, write]);
  const rounds = useMemo(
    () => <Rounds rows={view.rows} periods={basis.periods} summary={view.summary} write={view.write} />,
    [view, basis],
  );
  const money = useMemo(
    () => (
      <Provisions
        view={{ ...view, summary: (shown.whole ?? view).summary }}
        shown={shown}
        basis={basis}
        worker={worker}
      />
    ),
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
  const isLarge = basis.rows.length > 500;
  const unhurried = (part: JSX.Element): JSX.Element =>
    isLarge ? <Unhurried isBusy={decision.isBusy}>{part}</Unhurried> : part;
  const current = { ...report, result: shown.whole ?? result, withheld };
  const isStale = decision.isBusy || decision.problem !== undefined || !shown.whole;
  const results = decision.isSlow ? "results behind" : "results";
  const [area, table] = useMemo(() => [<OneArea key="area" view={view} />, <Table key="table" view={view} />], [view]);
  return (
    <div class={isLarge ? "sheet decision large" : "sheet decision"} aria-busy={decision.isBusy}>
      <div class={results}>{answer}</div>
      <Controls decision={decision} rows={basis.rows} />
      <div class={results}>
        {unhurried(chosen)}
        {unhurried(order)}
        {unhurried(rounds)}
        {groups}
        {area}
        {canAsk && <Questions decision={decision}>{unhurried(tipping)}</Questions>}
        {unhurried(table)}
        <Exports report={current} isStale={isStale} />
        <Appendix>
          <Sentences of={describeRule(view.summary)} />
          <Warnings warnings={result.warnings} />
          {unhurried(money)}
          {model}
          <Repeat report={current} isStale={isStale} />
        </Appendix>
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
      summary.budget ? "The appendix’s charts of other budgets are approximate." : "",
      "At other settings the page can only approximate.",
    ];
  }
  return [
    "These settings are not those that the report was made with, so the results are approximate, and so are all the awards: ask the analyst for the exact ones.",
    usesSamples ? "The choice needs the withheld figures, so the estimate alone decides in those areas." : "",
    estimates.length > 0 ? "Areas whose estimate is withheld are not assessed." : "",
  ];
}

function Order({ view }: { view: DecisionView }): JSX.Element {
  const { summary, write } = view;
  const { threshold } = summary;
  const groups = hasBudget(summary) ? fundingGroups : groupsFor(summary);
  return (
    <Section id="order" title="The areas in order">
      <div class="pair">
        <Intervals
          rows={view.rows}
          write={write}
          level={view.level}
          groups={groups}
          subject={summary.subject}
          lowestFirst={summary.direction === "below"}
          line={threshold === null ? undefined : { value: threshold, label: `Threshold ${write.exact(threshold)}` }}
        />
        <Ranks rows={view.rows} first={summary.direction === "above" ? "highest" : "lowest"} groups={groups} />
      </div>
    </Section>
  );
}

function Table({ view: { rows, write, money, summary } }: { view: DecisionView }): JSX.Element {
  const columns: Column<AreaDecision>[] = [
    hasBudget(summary)
      ? { heading: "Status", isText: true, value: statusText }
      : { heading: "Action", isText: true, value: actionText },
    { heading: "Award", value: ({ award }) => award, write: money },
    { heading: "Full cost", value: ({ ask }) => (hasBudget(summary) ? ask : null), write: money },
    ...estimateColumns(write),
    rankColumn,
    { heading: "Threshold", value: ({ threshold }) => threshold, write: write.exact },
    { heading: "Chance", value: ({ probability }) => probability, write: chance },
    { heading: "Weight of a miss", value: ({ penalty }) => penalty },
    { heading: "Priority for more interviews", value: ({ resurveyRank }) => resurveyRank },
  ];
  return (
    <EveryArea
      rows={hasBudget(summary) ? fundedFirst(rows, summary) : rows}
      write={write}
      columns={columns}
      technical={[
        { heading: "Break-even penalty", value: ({ breakEvenPenalty }) => breakEvenPenalty, write: penaltyText },
      ]}
      lead={[
        `“Chance” is that of truly ${chanceOf(summary)}.`,
        ...describeRanks(rows, summary.direction === "above" ? "highest" : "lowest"),
      ]}
    />
  );
}
