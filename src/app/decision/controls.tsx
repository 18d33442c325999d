import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { AreaEstimate, EstimateSummary } from "../../analysis/results/estimate-result.js";
import { judgementOptions } from "../../options/decide.js";
import { plainNumber } from "../../options/declare.js";
import { DEFAULT_PROVISION, type Provision } from "../../policy/budget/budget.js";
import { domainOf, roundStep } from "../charts/scales.js";
import { Field, fieldOf, OptionField, withValue } from "../parts/field.js";
import { ProblemText } from "../parts/layout.js";
import type { Problem } from "../work/task-worker.js";
import { hasMoney, setAsideByTop, WITH_MONEY } from "./settings.js";
import type { DecisionControls } from "./use-decision.js";

type Name = keyof typeof judgementOptions;
const MAIN: readonly string[] = ["threshold", "penalty", "budget", "costPerPerson", "unitCost", "provision", "cost"];
const SHARING: Record<Provision, string> = {
  capped: "Where it helps most",
  optimal: "Where it helps most, with no cap",
  equal: "The same cut for each person",
  proportional: "The same percentage cut",
  threshold: "The neediest, in full",
  withdraw: "Drop the costliest areas",
};
const FURTHER = Object.keys(judgementOptions).filter((name) => !MAIN.includes(name)) as Name[];

export function Controls({
  decision,
  rows,
}: {
  decision: DecisionControls;
  rows: readonly AreaEstimate[];
}): JSX.Element {
  const { typed, problem, shown } = decision;
  const { unit, direction } = shown.result.summary;
  const hasCosts = typed.cost !== undefined;
  // The number of areas leads a report that was made with one. It never moves, so that typing in it keeps the focus.
  const [topLeads] = useState(typed.top !== undefined);
  const setAside = setAsideByTop(typed);
  const further = FURTHER.filter(
    (name) => !(topLeads && name === "top") && (hasMoney(typed) || !WITH_MONEY.includes(name)),
  );
  // A rate's cost is given by the person, unless the report was made with a cost by the unit.
  const [costName] = useState<Name>(
    typed.costPerPerson !== undefined || (unit && typed.unitCost === undefined) ? "costPerPerson" : "unitCost",
  );
  const byTheHead = hasCosts ? [] : [costName, ...(typed.budget === undefined ? [] : ["provision"])];
  const present = ["threshold", "top", "penalty", "budget", ...byTheHead, ...further].filter(
    (name) => !setAside.includes(name),
  );
  const faulty = fieldOf(problem, present, {});
  const bound = (name: Name): BoundValue => ({
    value: typed[name],
    problem: faulty === name ? problem : undefined,
    onChange: (value) => decision.change(withValue(typed, name, value)),
  });
  const field = (name: Name, label?: string, help?: string): JSX.Element | false =>
    !setAside.includes(name) && (
      <OptionField key={name} name={name} option={judgementOptions[name]} label={label} help={help} {...bound(name)} />
    );
  const top = field("top", undefined, "Select this many of the neediest areas. Leave it empty to go by the threshold.");
  const costMeaning =
    unit === "proportion"
      ? "For each person over the line"
      : `For each person and each ${unit ? "point" : "unit"} beyond the threshold`;
  return (
    <form class="controls" aria-labelledby="controls-title" onSubmit={(event) => event.preventDefault()}>
      <h2 id="controls-title">Try other choices</h2>
      {topLeads && top}
      <Threshold
        {...bound("threshold")}
        rows={rows}
        unit={unit}
        help={
          typed.top === undefined
            ? `An area ${direction} this is in need.`
            : `If you wish, to count the areas ${direction} it. It changes no action.`
        }
      />
      {typed.top === undefined && <Penalty {...bound("penalty")} />}
      {field("budget", "Budget", "The money to share, such as 20m. Leave it empty for no limit.")}
      {!hasCosts &&
        (costName === "unitCost"
          ? field(costName, "Cost per head", `${costMeaning}; 1 if empty.`)
          : field(costName, "Cost per person", "To bring one person to the right side of the threshold."))}
      {!hasCosts && typed.budget !== undefined && !setAside.includes("provision") && (
        <Sharing {...bound("provision")} />
      )}
      <details class="technical" open={further.includes(faulty as Name) || undefined}>
        <summary>More settings, for analysts</summary>
        {further.map((name) => (name === "top" ? top : field(name)))}
      </details>
      <ProblemText problem={faulty ? undefined : problem} />
      <p class="status" role="status">
        {decision.isSlow ? "Working…" : problem ? "The page still shows the last settings that worked." : ""}
      </p>
      {(!shown.isIssued || problem) && (
        <button type="button" onClick={decision.reset}>
          Back to the first settings
        </button>
      )}
    </form>
  );
}

interface BoundValue {
  value: unknown;
  problem: Problem | undefined;
  onChange(value: unknown): void;
}

function Sharing({ value, problem, onChange }: BoundValue): JSX.Element {
  return (
    <Field name="provision" label="How to share it" problem={problem}>
      {(control) => (
        <select
          {...control}
          value={String(value ?? DEFAULT_PROVISION)}
          onChange={(event) => onChange(event.currentTarget.value)}
        >
          {Object.entries(SHARING).map(([provision, meaning]) => (
            <option key={provision} value={provision}>
              {meaning}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

/** A rate's threshold is typed in percent, whatever the data's scale. */
function Threshold(
  props: BoundValue & { rows: readonly AreaEstimate[]; unit: EstimateSummary["unit"]; help: string },
): JSX.Element {
  const { value, rows, unit, onChange } = props;
  const factor = unit === "proportion" ? 100 : 1;
  const text =
    typeof value === "number"
      ? String(Number((value * factor).toPrecision(12)))
      : String(value ?? "").replace(unit ? /%$/ : /$^/, "");
  const set = (event: { currentTarget: HTMLInputElement }): void => {
    const entered = event.currentTarget.value;
    onChange(unit && plainNumber(entered) !== undefined ? `${entered}%` : entered);
  };
  const slider = useMemo(() => {
    const [low, high] = domainOf(rows.map(({ estimate }) => estimate && estimate * factor));
    const step = roundStep((high - low) / 120);
    const onStep = (end: number): number => Number((Math.round(end / step) * step).toPrecision(12));
    return { min: onStep(low), max: onStep(high), step };
  }, [rows, factor]);
  return (
    <Field name="threshold" label="Threshold" help={props.help} problem={props.problem}>
      {(control) => (
        <>
          <div class="inline">
            <input {...control} type="text" autocomplete="off" value={text} onInput={set} />
            {unit && <span>%</span>}
          </div>
          <input
            type="range"
            aria-label="Threshold slider"
            {...slider}
            value={plainNumber(text) ?? slider.min}
            onInput={set}
          />
        </>
      )}
    </Field>
  );
}

const PENALTY_STOPS = [0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30, 40, 50, 70, 100, 200, 500, 1000];

function penaltyFrom(ends: readonly string[]): string {
  const [low, high] = ends.map((end) => String(plainNumber(end) ?? end.trim()));
  return low === high || high === "" ? low : `${low}..${high}`;
}

function Penalty({ value, problem, onChange }: BoundValue): JSX.Element {
  const [typedEnds, setEnds] = useState<readonly string[]>(["", ""]);
  const current = String(value ?? "");
  const [low, high = low] = current.split("..");
  // Unfinished text such as "2." is kept as typed, unless the penalty has since been set elsewhere.
  const ends = penaltyFrom(typedEnds) === current ? typedEnds : [low, high];
  const set = (next: readonly string[]): void => {
    setEnds(next);
    onChange(penaltyFrom(next));
  };
  const slide = (end: number, stop: number): void => {
    const other = plainNumber(ends[1 - end]) ?? stop;
    set((end === 0 ? [stop, Math.max(stop, other)] : [Math.min(stop, other), stop]).map(String));
  };
  return (
    <fieldset class={problem ? "field faulty" : "field"} aria-describedby="field-penalty-about">
      <legend>Weight of a miss</legend>
      <div class="ends">
        {["At least", "At most"].map((label, end) => (
          <div key={label}>
            <label for={`field-penalty-${end}`}>{label}</label>
            <input
              id={`field-penalty-${end}`}
              type="text"
              autocomplete="off"
              aria-invalid={problem !== undefined}
              value={ends[end]}
              onInput={(event) => set(ends.with(end, event.currentTarget.value))}
            />
            <input
              type="range"
              aria-label={`Weight slider, ${label.toLowerCase()}`}
              aria-valuetext={ends[end]}
              min="0"
              max={PENALTY_STOPS.length - 1}
              value={Math.max(
                0,
                PENALTY_STOPS.findLastIndex((stop) => stop <= Number(ends[end])),
              )}
              onInput={(event) => slide(end, PENALTY_STOPS[event.currentTarget.valueAsNumber])}
            />
          </div>
        ))}
      </div>
      <div id="field-penalty-about">
        <ProblemText problem={problem} />
        <p class="help">
          How many times worse it is to miss an area in need than to help one needlessly.{" "}
          <a href="#questions">Not sure?</a>
        </p>
      </div>
    </fieldset>
  );
}
