import { type ComponentChildren, Fragment, type JSX } from "preact";
import type { Provenance } from "../../analysis/provenance.js";
import type { AreaDecision } from "../../analysis/results/decide-result.js";
import { counted } from "../../messages/notices.js";
import { chance, fixed, short } from "../../messages/numbers.js";
import { sum } from "../../numerics/vectors.js";
import type { Outlines } from "../../report/page/outlines.js";
import { describeDecisions, describeImpasses, fundedFirst } from "../../report/words/decisions.js";
import { assumedCost, describeFunding, fundingHeadline, STATUS_NAMES } from "../../report/words/money.js";
import { chanceOf, neediest } from "../../report/words/neediest.js";
import { AreaMap, answerClass } from "../charts/map.js";
import { type MapLayer, shaded } from "../charts/map-layers.js";
import { BLUE, PALE } from "../charts/palette.js";
import { estimateLayer, precisionLayer } from "../estimates/layers.js";
import { Headline, type KeyFigure, Sentences } from "../parts/layout.js";
import { nameOf, useSelection } from "../parts/selection.js";
import { awardLayer, fundingFigures, fundingLayer } from "./funding.js";
import { type DecisionView, isUnassessed } from "./view.js";

const MOST_NAMED = 40;
const SOME_NAMED = 12;

/** The first screen: where to act, whom that reaches, what it costs, and what is still in doubt. */
export function Answer(props: {
  view: DecisionView;
  provenance: Provenance;
  outlines: Outlines | undefined;
  children: ComponentChildren;
}): JSX.Element {
  const { view, outlines } = props;
  const { rows, summary, write } = view;
  const impasse = describeImpasses(summary);
  // The headline stands for the first sentence, and the impasses have their own heading.
  const grounds = describeDecisions(summary, write)
    .slice(1)
    .filter((sentence) => sentence !== impasse);
  const { interventions, areas } = summary;
  const funding = fundingHeadline(view.result);
  const assumed = assumedCost(view.result);
  const title =
    funding ?? `Intervene in ${interventions === 0 ? "none" : short(interventions)} of ${counted(areas, "area")}`;
  return (
    <>
      <Headline
        title={title}
        provenance={props.provenance}
        figures={funding ? fundingFigures(view, reach(view)) : keyFigures(view)}
      />
      {assumed.length > 0 && (
        <div class="notice warning">
          <Sentences of={assumed} />
        </div>
      )}
      <div class={answerClass(outlines)}>
        <div>
          {funding && <Sentences of={describeFunding(view.result)} />}
          <Sentences of={grounds} />
          {funding ? <ByStatus view={view} /> : <Selected rows={rows} />}
          {impasse && <h2>{summary.impasses > 0 ? "Where your judgement decides" : "No impasse"}</h2>}
          <Names rows={rows.filter((row) => row.impasse)} after={impasse} />
          {props.children}
        </div>
        {outlines && (
          <AreaMap
            key={funding ? "funding" : "actions"}
            outlines={outlines}
            rows={rows}
            describe={view.describe}
            layers={{
              ...(funding
                ? { Funding: () => fundingLayer, Awards: () => awardLayer(view) }
                : { Actions: () => (summary.top === null ? actionLayer : topLayer) }),
              Estimates: () => estimateLayer(rows, write),
              Probabilities: () => probabilityLayer(view),
              Precision: () => precisionLayer(rows, write),
            }}
          />
        )}
      </div>
    </>
  );
}

function keyFigures(view: DecisionView): KeyFigure[] {
  const { summary, money } = view;
  const { interventions, areas, people, budget, impasses, penaltyRange } = summary;
  const isRange = penaltyRange && penaltyRange[0] < penaltyRange[1] && summary.rule !== "plug-in";
  return [
    {
      label: "Areas selected",
      value: short(interventions),
      detail: `${short((100 * interventions) / areas, 2)}% of the areas`,
    },
    reach(view),
    budget
      ? {
          label: "Cost",
          value: money(budget.granted),
          detail: "all that the selected areas ask for",
        }
      : {
          label: "Cost",
          value: "Not set",
          detail:
            summary.top !== null
              ? "it needs each area’s cost"
              : people
                ? "give a budget or a cost"
                : "it needs populations or costs",
        },
    summary.top !== null
      ? expectedHits(view, summary.top)
      : {
          label: "At an impasse",
          value: short(impasses),
          detail: isRange
            ? `with a penalty from ${short(penaltyRange[0])} to ${short(penaltyRange[1])}`
            : "no range of penalties is in play",
        },
  ];
}

function expectedHits({ rows, summary }: DecisionView, top: number): KeyFigure {
  const label = "Expected to be right";
  const chances = rows.filter(({ action }) => action === "intervene").map(({ probability }) => probability ?? NaN);
  const hits = sum(chances);
  if (Number.isNaN(hits)) return { label, value: "Not known", detail: "some areas’ chances are not shown" };
  return {
    label,
    value: `${fixed(hits, 1)} of ${short(chances.length)}`,
    detail: `truly ${neediest(top, summary.direction)}, under the model`,
  };
}

/** A budget may not stretch to every selected area, and then only those that it funds are reached. */
function reach({ rows, summary: { peopleReached, people, budget, interventions } }: DecisionView): KeyFigure {
  const label = "Population reached";
  if (peopleReached === null || !people) return { label, value: "Not known", detail: "no populations were given" };
  const share = (part: number): string => `${short((100 * part) / people, 2)}% of ${short(people)}`;
  if (!budget || budget.areasFunded === interventions)
    return { label, value: short(peopleReached), detail: share(peopleReached) };
  if (rows.some(({ action, award }) => action === "intervene" && award === null))
    return { label: "Population selected", value: short(peopleReached), detail: share(peopleReached) };
  const funded = sum(rows.map(({ award, population }) => (award ? (population ?? 0) : 0)));
  return { label, value: short(funded), detail: `${share(funded)}; ${short(peopleReached)} in all the selected areas` };
}

function Selected({ rows }: { rows: readonly AreaDecision[] }): JSX.Element {
  const selected = rows.filter(({ action }) => action === "intervene");
  return (
    <>
      {selected.length > 0 && <h2>Where to act, the most urgent first</h2>}
      <Names rows={selected} />
    </>
  );
}

/** The selected areas under a heading for each way that they fared, the largest awards first. */
function ByStatus({ view }: { view: DecisionView }): JSX.Element {
  const selected = view.rows.filter(({ action }) => action === "intervene");
  const rows = fundedFirst(selected, view.summary);
  const headingOf = ({ status }: AreaDecision): string => (status ? STATUS_NAMES[status] : "Selected, award withheld");
  return (
    <>
      {[...new Set(rows.map(headingOf))].map((heading) => (
        <Fragment key={heading}>
          <h2>{heading}</h2>
          <Names rows={rows.filter((row) => headingOf(row) === heading)} />
        </Fragment>
      ))}
    </>
  );
}

function Names({ rows, after }: { rows: readonly AreaDecision[]; after?: string }): JSX.Element {
  const { select } = useSelection();
  const named = rows.slice(0, rows.length > MOST_NAMED ? SOME_NAMED : MOST_NAMED);
  const others = rows.length - named.length;
  return (
    <p class="names">
      {named.map((row, place) => (
        <Fragment key={row.area}>
          <span>
            <button type="button" onClick={() => select(row.area)}>
              {nameOf(row)}
            </button>
            {place < rows.length - 1 ? "," : "."}
          </span>{" "}
        </Fragment>
      ))}
      {others > 0 && `and ${short(others)} more, in the table. `}
      {after}
    </p>
  );
}

const actionLayer: MapLayer<AreaDecision> = {
  title: "Where to act",
  about: "Stripes mark an impasse, where the penalty decides.",
  classes: [
    { label: "Intervene", fill: BLUE },
    { label: "Intervene, impasse", fill: "url(#striped-dark)" },
    { label: "No action, impasse", fill: "url(#striped-pale)" },
    { label: "No action", fill: PALE },
  ],
  classOf: (row) =>
    row.action === "intervene" ? Number(row.impasse) : isUnassessed(row) ? -1 : 3 - Number(row.impasse),
};

const topLayer: MapLayer<AreaDecision> = {
  title: actionLayer.title,
  about: "The areas that were selected as the neediest.",
  classes: [
    { label: "Intervene", fill: BLUE },
    { label: "No action", fill: PALE },
  ],
  classOf: (row) => (row.action === "intervene" ? 0 : isUnassessed(row) ? -1 : 1),
};

function probabilityLayer({ rows, summary }: DecisionView): MapLayer<AreaDecision> {
  return {
    title: "The chance of being in need",
    about: `The probability, under the model, of ${chanceOf(summary)}.`,
    ...shaded(rows, ({ probability }) => probability, chance, [0.05, 0.25, 0.5, 0.75, 0.95]),
  };
}
