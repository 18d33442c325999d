import type { ComponentChildren, JSX } from "preact";
import type { AreaDecision } from "../../analysis/results/decide-result.js";
import { chance } from "../../messages/numbers.js";
import type { Outlines } from "../../report/page/outlines.js";
import { describeCertainty } from "../../report/words/certainty.js";
import { describeDecisions, hasBudget, headlineOf } from "../../report/words/decisions.js";
import { describeOrigin } from "../../report/words/estimates.js";
import { describeFunding } from "../../report/words/money.js";
import { chanceOf } from "../../report/words/neediest.js";
import { AreaMap, answerClass } from "../charts/map.js";
import { type MapLayer, shaded } from "../charts/map-layers.js";
import { BLUE, PALE } from "../charts/palette.js";
import { estimateLayer, precisionLayer } from "../estimates/layers.js";
import { Headline, Sentences } from "../parts/layout.js";
import { FirstChosen } from "./chosen.js";
import { awardLayer, fundingLayer } from "./funding.js";
import { keyFigures } from "./key-figures.js";
import { type DecisionView, isUnassessed } from "./view.js";

/** The first screen: what was measured, what to do and what it costs, and how sure that is. */
export function Answer(props: {
  view: DecisionView;
  outlines: Outlines | undefined;
  /** How wide the intervals are, which no control changes. */
  margins: readonly string[];
  /** The caveats. */
  children: ComponentChildren;
}): JSX.Element {
  const { view, outlines } = props;
  const { rows, result, summary, write } = view;
  const isShared = hasBudget(summary);
  return (
    <>
      <Headline
        title={headlineOf(result)}
        subject={summary.subject}
        provenance={result.provenance}
        figures={keyFigures(view)}
      />
      <div class={answerClass(outlines)}>
        <div>
          <h2>What to do</h2>
          <FirstChosen view={view} />
          <Sentences of={describeDecisions(summary, write)} />
          {summary.budget && <Sentences of={describeFunding(result)} />}
        </div>
        <div>
          <h2>How sure are we?</h2>
          <Sentences of={describeCertainty(result, write)} />
          <Sentences of={[describeOrigin(summary), ...props.margins]} />
          {props.children}
        </div>
        {outlines && (
          <AreaMap
            key={isShared ? "funding" : "actions"}
            outlines={outlines}
            rows={rows}
            describe={view.describe}
            layers={{
              ...(isShared
                ? { Funding: () => fundingLayer, Awards: () => awardLayer(view) }
                : { Actions: () => (summary.impasses > 0 ? actionLayer : plainActionLayer) }),
              Estimates: () => estimateLayer(rows, write, summary.subject),
              Chance: () => probabilityLayer(view),
              Margin: () => precisionLayer(rows, write),
            }}
          />
        )}
      </div>
    </>
  );
}

const actionLayer: MapLayer<AreaDecision> = {
  title: "Where to act",
  about: "Orange marks a close call, which turns on how much worse a miss is judged to be.",
  classes: [
    { label: "Intervene", fill: BLUE },
    { label: "Intervene, close call", fill: "url(#striped-dark)" },
    { label: "No action, close call", fill: "url(#striped-pale)" },
    { label: "No action", fill: PALE },
  ],
  classOf: (row) =>
    row.action === "intervene" ? Number(row.impasse) : isUnassessed(row) ? -1 : 3 - Number(row.impasse),
};

const plainActionLayer: MapLayer<AreaDecision> = {
  title: actionLayer.title,
  about: "The areas that are selected for help.",
  classes: [
    { label: "Intervene", fill: BLUE },
    { label: "No action", fill: PALE },
  ],
  classOf: (row) => (row.action === "intervene" ? 0 : isUnassessed(row) ? -1 : 1),
};

function probabilityLayer({ rows, summary }: DecisionView): MapLayer<AreaDecision> {
  return {
    title: "The chance of being in need",
    about: `Each area’s chance of truly ${chanceOf(summary)}.`,
    ...shaded(rows, ({ probability }) => probability, chance, [0.05, 0.25, 0.5, 0.75, 0.95]),
  };
}
