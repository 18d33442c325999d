import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { capitalised, counted } from "../../messages/notices.js";
import { fixed, percent, short, withError } from "../../messages/numbers.js";
import type { Report } from "../../report/page/report.js";
import {
  comparableGroups,
  describeContender,
  describeCountry,
  describeLossAndPenalty,
  describeNeed,
  describeSurvey,
  describeWinner,
  isTiedWithBest,
  provisionRows,
  SCORES_KEY,
} from "../../report/words/simulation.js";
import type { AreaSimulation, RuleSimulation, SimulateResult } from "../../simulation/results/result.js";
import { Bars } from "../charts/bars.js";
import { AreaMap } from "../charts/map.js";
import { BLUE, BLUES } from "../charts/palette.js";
import { compact } from "../charts/scales.js";
import { SelectionBar } from "../parts/area-finder.js";
import { Exports } from "../parts/exports.js";
import { Appendix, Headline, type KeyFigure, Section, Sentences, Warnings } from "../parts/layout.js";
import { Picker } from "../parts/picker.js";
import { Repeat } from "../parts/repeat.js";
import { AreaTable, type Column, PlainTable } from "../parts/table.js";
import { describeSimulated, simulatedColumns, simulatedLayers, truthWriter } from "./simulated-areas.js";
import { LossesByArea, MoneyAsked, RegretByPenalty } from "./simulation-charts.js";

const ruleColumn: Column<{ rule: string }> = { heading: "Rule", isText: true, value: ({ rule }) => rule };
const scoreColumns: Column<RuleSimulation>[] = [
  ruleColumn,
  { heading: "Regret", value: (row) => withError(row.regret, row.regretSe) },
  { heading: "Estimate loss", value: (row) => withError(row.estimateLoss, row.estimateLossSe) },
  { heading: "Areas missed", value: ({ misses }) => fixed(misses, 1) },
  { heading: "Needless actions", value: ({ needlessActions }) => fixed(needlessActions, 1) },
  { heading: "MSE", value: ({ mse }) => mse },
  { heading: "Coverage", value: ({ coverage }) => coverage, write: percent },
  { heading: "Nearer than direct", value: ({ nearerThanDirect }) => nearerThanDirect, write: percent },
];

export function SimulationPage({ report }: { report: Report<SimulateResult> }): JSX.Element {
  const { result, outlines } = report;
  const { summary } = result;
  const groups = useMemo(() => comparableGroups(result), [result]);
  const groupNames = groups.map(([first]) => capitalised(describeLossAndPenalty(first)));
  const [chosen, choose] = useState(groupNames[0]);
  const [askedRule, chooseRule] = useState<string>();
  const group = groupNames.indexOf(chosen);
  const rivals = groups[group];
  const [best, next] = [...rivals].sort((a, b) => a.regret - b.regret);
  const byRule = useMemo(() => rivals.map((rival) => areasOf(result, rival)), [result, rivals]);
  const rule = askedRule ?? best.rule;
  const rows = byRule[rivals.findIndex((rival) => rival.rule === rule)];
  const write = truthWriter(summary.unit, rows);
  const describe = (row: AreaSimulation): string => `${describeSimulated(row, write)} under ${rule}`;
  const sameLoss = groups.filter(([{ loss, penalty }]) => loss === best.loss && penalty !== null);
  const isTied = next && isTiedWithBest(next);
  const title = !next
    ? `How the “${best.rule}” rule would fare`
    : isTied
      ? `The “${best.rule}” and “${next.rule}” rules cannot be told apart`
      : `The “${best.rule}” rule’s mistakes do the least harm`;

  return (
    <div class="sheet narrow">
      <Headline title={title} provenance={result.provenance} figures={keyFigures(best, result)} />
      <Picker label="Show" choices={groupNames} value={chosen} onChange={choose} />
      <div class="pair answer">
        <div>
          <p>
            A rule is a way to choose the areas from a survey. Each rule was tried where the truth is known. Its regret
            is the harm done by its wrong choices: an area in need that it misses, or one that it helps needlessly. The
            penalty says how many times worse a miss is, and the loss how the harm grows with the size of the mistake.
          </p>
          <Sentences of={[describeWinner(rivals)]} />
          <Sentences
            of={[
              ...describeCountry(summary),
              describeSurvey(summary),
              ...summary.contenders.flatMap(describeContender),
            ]}
          />
          <Warnings warnings={result.warnings} />
        </div>
        <Bars
          title="Regret by rule"
          about="The expected harm of each rule’s mistakes: the shorter, the better."
          bars={rivals.map((row) => ({ name: row.rule, parts: [row.missRegret, row.needlessRegret] }))}
          parts={[
            { label: "From misses", fill: BLUE },
            { label: "From needless actions", fill: BLUES[2] },
          ]}
          write={(regret) => compact(Number(regret.toPrecision(3)))}
        />
      </div>
      <Section id="rules" title="The rules compared" lead={SCORES_KEY}>
        <PlainTable caption={chosen} rows={rivals} columns={scoreColumns} marked={(row) => row === best} />
        <LossesByArea byRule={byRule} threshold={summary.threshold} write={write} />
        {sameLoss.length > 1 && <RegretByPenalty groups={sameLoss} />}
      </Section>
      {best.asked && (
        <Section id="budget" title="The money" lead={describeNeed(summary)}>
          <MoneyAsked rivals={rivals} summary={summary} />
          {best.provisions.length > 0 && (
            <PlainTable
              caption="Ways to share the budget"
              rows={provisionRows(rivals)}
              columns={[
                ruleColumn,
                { heading: "Provision", isText: true, value: ({ provision }) => provision },
                { heading: "Budget loss", value: (row) => withError(row.budgetLoss, row.budgetLossSe) },
                { heading: "Granted", value: ({ granted }) => granted },
                { heading: "Areas funded", value: ({ areasFunded }) => fixed(areasFunded, 1) },
              ]}
            />
          )}
        </Section>
      )}
      <Section id="table" title={`Every area, under “${rule}”`}>
        <Picker label="Rule" choices={rivals.map((rival) => rival.rule)} value={rule} onChange={chooseRule} />
        {outlines && (
          <AreaMap
            outlines={outlines}
            rows={rows}
            describe={describe}
            layers={simulatedLayers(rows, write, `“${rule}”`)}
          />
        )}
        <AreaTable
          rows={rows}
          columns={[
            ...simulatedColumns(write),
            { heading: "Regret", value: ({ regret }) => regret },
            { heading: "Estimate loss", value: ({ estimateLoss }) => estimateLoss },
          ]}
        />
      </Section>
      <Exports report={report} />
      <Appendix>
        <Repeat report={report} />
      </Appendix>
      <SelectionBar rows={rows} describe={describe} />
    </div>
  );
}

/** Where penalties vary by area, the result's is null, and there is only one for each rule and loss. */
function areasOf({ areas }: SimulateResult, { rule, loss, penalty }: RuleSimulation): AreaSimulation[] {
  return areas.filter((row) => row.rule === rule && row.loss === loss && (penalty === null || row.penalty === penalty));
}

function keyFigures(best: RuleSimulation, { summary }: SimulateResult): KeyFigure[] {
  const under = `on average, under “${best.rule}”`;
  return [
    { label: "Areas in need", value: short(summary.areasInNeed), detail: `of ${counted(summary.areas, "area")}` },
    { label: "Areas missed", value: fixed(best.misses, 1), detail: under },
    { label: "Needless actions", value: fixed(best.needlessActions, 1), detail: under },
    { label: "Harm from mistakes", value: short(best.regret), detail: "called regret below: the lower, the better" },
  ];
}
