import type { JSX } from "preact";
import { capitalised } from "../../messages/notices.js";
import { short, withError } from "../../messages/numbers.js";
import type { AreaPlan, PlanResult } from "../../planning/result.js";
import type { Report } from "../../report/page/report.js";
import { withCurrency } from "../../report/words/money.js";
import { describeAllocation, describeAssumptions, describePlan } from "../../report/words/planning.js";
import { describeContender, describeCountry } from "../../report/words/simulation.js";
import { Chart } from "../charts/chart.js";
import { AreaMap } from "../charts/map.js";
import { Dots, Lines, Reference } from "../charts/marks.js";
import { BLUES, seriesStyle } from "../charts/palette.js";
import { domainOf } from "../charts/scales.js";
import { SelectionBar } from "../parts/area-finder.js";
import { Exports } from "../parts/exports.js";
import { Appendix, Headline, Section, Sentences, Warnings } from "../parts/layout.js";
import { Repeat } from "../parts/repeat.js";
import { AreaTable, PlainTable } from "../parts/table.js";
import { describeSimulated, simulatedColumns, simulatedLayers, truthWriter } from "./simulated-areas.js";

export function PlanPage({ report }: { report: Report<PlanResult> }): JSX.Element {
  const { result, outlines } = report;
  const { summary, results, areas } = result;
  const { best, budget } = summary;
  const write = truthWriter(summary.unit, areas);
  const describe = (row: AreaPlan): string => describeSimulated(row, write);
  const allocations = [...new Set(results.map(({ allocation }) => allocation))];
  const money = (amount: number): string => withCurrency(short(amount, 4), summary.currency);
  const share = (amount: number): string => `${short((100 * amount) / budget, 2)}% of the budget`;
  const lossAt = (size: number, allocation: string): string | undefined => {
    const plan = results.find((one) => one.sampleSize === size && one.allocation === allocation);
    return plan && withError(plan.expectedLoss, plan.expectedLossSe);
  };
  return (
    <div class="sheet narrow">
      <Headline
        title={`Interview ${short(best.sampleSize)} people`}
        provenance={result.provenance}
        figures={[
          { label: "For the survey", value: money(best.surveyCost), detail: share(best.surveyCost) },
          { label: "For the programme", value: money(best.programmeBudget), detail: share(best.programmeBudget) },
          {
            label: "Expected loss",
            value: short(best.expectedLoss),
            detail: `the harm from need left unmet and money misspent`,
          },
          {
            label: "Areas funded",
            value: short(best.areasFunded),
            detail: `on average; ${short(summary.areasInNeed)} are in need`,
          },
        ]}
      />
      <Sentences of={describePlan(summary)} />
      <Warnings warnings={result.warnings} />
      <LossBySize result={result} allocations={allocations} />
      <Section id="plans" title="The plans tried">
        <Sentences
          of={[...describeCountry(summary), ...describeAssumptions(summary), ...describeContender(summary.contender)]}
        />
        <PlainTable
          caption="Expected loss, with its Monte Carlo error, by how the sample is shared"
          rows={results.filter(({ allocation }) => allocation === best.allocation)}
          marked={({ sampleSize }) => sampleSize === best.sampleSize}
          columns={[
            { heading: "Interviews", value: ({ sampleSize }) => sampleSize },
            { heading: "Survey", value: ({ surveyCost }) => surveyCost },
            { heading: "Programme", value: ({ programmeBudget }) => programmeBudget },
            ...allocations.map((name) => ({
              heading: capitalised(name),
              value: ({ sampleSize }: { sampleSize: number }) => lossAt(sampleSize, name),
            })),
          ]}
        />
      </Section>
      <Section id="table" title="Every area, under the best plan">
        {outlines && (
          <AreaMap
            outlines={outlines}
            rows={areas}
            describe={describe}
            layers={simulatedLayers(areas, write, "the best plan")}
          />
        )}
        <AreaTable
          rows={areas}
          columns={[
            ...simulatedColumns(write),
            { heading: "Expected loss", value: ({ expectedLoss }) => expectedLoss },
          ]}
        />
      </Section>
      <Exports report={report} />
      <Appendix>
        <Repeat report={report} />
      </Appendix>
      <SelectionBar rows={areas} describe={describe} />
    </div>
  );
}

function LossBySize({
  result: { results, summary },
  allocations,
}: {
  result: PlanResult;
  allocations: readonly string[];
}): JSX.Element {
  const series = allocations.map((name, place) => ({
    label: capitalised(describeAllocation(name)),
    plans: results.filter(({ allocation }) => allocation === name),
    ...seriesStyle(place),
  }));
  const [from, to] = summary.nearBestSizes;
  return (
    <Chart
      title="Loss against sample size"
      about="A small survey sends money to the wrong areas, and a large one leaves too little to send. In the band, the loss is within 5% of the best."
      x={{
        domain: domainOf(
          results.map(({ sampleSize }) => sampleSize),
          true,
        ),
        isLog: true,
        label: "Interviews",
      }}
      y={{ domain: domainOf([0, ...results.map(({ expectedLoss }) => expectedLoss)]), label: "Expected loss" }}
      height={340}
      keys={series}
      draw={(frame) => (
        <>
          <rect
            x={frame.x(from)}
            y={frame.top}
            width={frame.x(to) - frame.x(from)}
            height={frame.bottom - frame.top}
            fill={BLUES[1]}
            opacity="0.4"
          />
          <Reference
            frame={frame}
            x={summary.best.sampleSize}
            label={`Best: ${short(summary.best.sampleSize)}`}
            dash="4 3"
          />
          {series.map((one) => {
            const points = one.plans.map((plan) => ({ x: frame.x(plan.sampleSize), y: frame.y(plan.expectedLoss) }));
            return (
              <g key={one.label}>
                <Lines through={[points]} colour={one.colour} dash={one.dash} />
                <Dots {...one} radius={3} at={points} />
              </g>
            );
          })}
        </>
      )}
    />
  );
}
