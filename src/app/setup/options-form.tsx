import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { capitalised } from "../../messages/notices.js";
import { OptionField } from "../parts/field.js";
import { labelOf, withLabels } from "../parts/labels.js";
import { Section } from "../parts/layout.js";
import type { Problem } from "../work/task-worker.js";
import { type Draft, partsOf } from "./draft.js";
import { type Form, type FormField, withEdit } from "./form.js";
import { HELP } from "./help.js";
import type { TableShape } from "./suggest.js";

const SHAPES: Record<TableShape, [string, string]> = {
  records: ["One row per respondent", "The survey’s own records, with each person’s answer"],
  areas: ["One row per area", "Estimates with their precision, or counts with sample sizes"],
};

export function Cards<Name extends string>(props: {
  legend: string;
  choices: [Name, string, string][];
  value: Name | undefined;
  onChange(value: Name): void;
}): JSX.Element {
  return (
    <fieldset>
      <legend>{props.legend}</legend>
      <div class="cards">
        {props.choices.map(([value, title, about]) => (
          <label key={value}>
            <input
              type="radio"
              name={props.legend}
              value={value}
              checked={value === props.value}
              onChange={() => props.onChange(value)}
            />
            <strong>{title}</strong>
            <span>{about}</span>
          </label>
        ))}
      </div>
    </fieldset>
  );
}

/** Every option of the command, from its declaration: in each section the usual ones, and the rest folded away. */
export function OptionsForm(props: {
  draft: Draft;
  form: Form;
  faulty: string | undefined;
  problem: Problem | undefined;
  onChange(draft: Draft): void;
}): JSX.Element {
  const { draft, form, faulty, onChange } = props;
  const field = ({ belongsTo, ...own }: FormField): JSX.Element => (
    <OptionField
      key={own.name}
      {...own}
      help={
        <>
          {belongsTo && <strong class="caution">This column seems to belong to {belongsTo}. </strong>}
          {own.isSuggested && <strong>Suggested; please check. </strong>}
          {helpFor(own)}.
        </>
      }
      isExtensible={/^(area|frameArea|censusArea|lookupBy|strata|value)$/.test(partsOf(own.name)[1])}
      problem={own.name === faulty ? props.problem : undefined}
      onChange={(value) => onChange(withEdit(draft, own.name, value))}
    />
  );
  const folded = (summary: string, fields: readonly FormField[]): JSX.Element | false =>
    fields.length > 0 && (
      <Fold
        key={summary}
        summary={summary}
        about={fields.map(({ name }) => labelOf(name))}
        isNeeded={fields.some(({ name, value }) => name === faulty || value !== undefined)}
      >
        <div class="fields">{fields.map(field)}</div>
      </Fold>
    );
  const isOpen = (one: FormField): boolean => one.isOpen;
  const closed = form.sections.filter(({ fields }) => !fields.some(isOpen));
  return (
    <>
      {form.sections.map(
        ({ title, fields, shapeOf }) =>
          fields.some(isOpen) && (
            <Section key={title} id={title.toLowerCase().replace(/\W+/g, "-").replace(/-$/, "")} title={title}>
              {shapeOf && (
                <Cards
                  legend="The file has"
                  choices={(["records", "areas"] as const).map((shape) => [shape, ...SHAPES[shape]])}
                  value={form.shapes[shapeOf]}
                  onChange={(shape) => onChange({ ...draft, shapes: { ...draft.shapes, [shapeOf]: shape } })}
                />
              )}
              <div class="fields">{fields.filter(isOpen).map(field)}</div>
              {folded(
                "More",
                fields.filter((one) => !one.isOpen),
              )}
            </Section>
          ),
      )}
      {closed.length > 0 && (
        <Section id="more" title="Change more (optional)">
          {closed.map(({ title, fields }) => folded(title, fields))}
        </Section>
      )}
    </>
  );
}

/** A list cuts a long entry short, so the label of the chosen column is given in full in place of the usual help. */
function helpFor({ name, option, choices, value }: Omit<FormField, "belongsTo">): string {
  const about = choices?.find((choice) => choice.value === value)?.about;
  if (about) return `This column is “${about}”`;
  return withLabels(capitalised(HELP[partsOf(name)[1]] ?? option.help.replaceAll("FILE", "the main file")));
}

/** Fields that are folded away, with their labels in sight. It opens when one of them is needed, and never shuts itself. */
function Fold(props: {
  summary: string;
  about: string[];
  isNeeded: boolean;
  children: ComponentChildren;
}): JSX.Element {
  const details = useRef<HTMLDetailsElement>(null);
  useLayoutEffect(() => {
    if (props.isNeeded && details.current) details.current.open = true;
  }, [props.isNeeded]);
  return (
    <details ref={details} class="fold">
      <summary>
        <b>{props.summary}</b> <span>{props.about.join(" · ")}</span>
      </summary>
      {props.children}
    </details>
  );
}
