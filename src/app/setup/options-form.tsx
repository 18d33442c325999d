import type { JSX } from "preact";
import type { Declarations } from "../../options/declare.js";
import { type PageCommand, pageCommands, type TableShape } from "../commands.js";
import { OptionField } from "../parts/field.js";
import { Section } from "../parts/layout.js";
import type { Problem } from "../work/task-worker.js";
import { type Draft, editsKey, type Form, rolesOf } from "./draft.js";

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

/** Every option of the command, from its declaration: the usual ones first, and the rest under their headings. */
export function OptionsForm(props: {
  draft: Draft;
  form: Form;
  faulty: string | undefined;
  problem: Problem | undefined;
  onChange(draft: Draft): void;
}): JSX.Element {
  const { draft, form, faulty, onChange } = props;
  const { shapes, columns, settings }: PageCommand = pageCommands[draft.command];
  const declarations: Declarations = Object.assign({}, ...Object.values(form.groups));
  const key = editsKey(draft.command);
  const edits = draft.edits[key] ?? {};
  const field = (name: string): JSX.Element => (
    <OptionField
      key={name}
      name={name}
      option={declarations[name]}
      value={form.options[name]}
      columns={form.columnsFor(name)}
      isSuggested={name in form.suggested && !(name in edits)}
      problem={name === faulty ? props.problem : undefined}
      onChange={(value) => {
        const isEmpty = Array.isArray(value) && value.length === 0;
        onChange({ ...draft, edits: { ...draft.edits, [key]: { ...edits, [name]: isEmpty ? "" : value } } });
      }}
    />
  );
  const ofShape = shapes && form.shape ? shapes[form.shape].columns : [];
  const ordered = shapes?.role === "data" ? [columns[0], ...ofShape, ...columns.slice(1)] : [...columns, ...ofShape];
  const suggested = Object.keys(form.suggested).flatMap((name) =>
    /moe$/i.test(name) ? [name, `${name}Level`] : [name],
  );
  const hasData = form.inputs.some(({ role }) => role === "data");
  const ofCensus = form.inputs.some(({ role }) => role === "census") ? ["persons", "censusArea", "censusCount"] : [];
  const first = hasData
    ? [...new Set([...ordered, ...ofCensus, ...suggested])].filter((name) => name in declarations)
    : [];
  const second = settings.filter((name) => name in declarations);
  return (
    <>
      {hasData && (
        <Section id="columns" title="Say what the columns hold">
          {shapes && (
            <Cards
              legend={`${rolesOf(draft.command)[shapes.role]} has`}
              choices={(["records", "areas"] as const).map((shape) => [shape, ...SHAPES[shape]])}
              value={form.shape}
              onChange={(shape) => onChange({ ...draft, shapes: { ...draft.shapes, [shapes.role]: shape } })}
            />
          )}
          <div class="fields">{first.map(field)}</div>
        </Section>
      )}
      <Section id="settings" title="Settings">
        <div class="fields">{second.map(field)}</div>
        <h3>More options</h3>
        {Object.entries(form.groups).map(([heading, group]) => {
          const names = Object.keys(group).filter((name) => !first.includes(name) && !second.includes(name));
          return (
            names.length > 0 && (
              <details key={heading} open={names.some((name) => name === faulty || name in edits) || undefined}>
                <summary>{heading.replace(/ \(.*\)/, "")}</summary>
                <div class="fields">{names.map(field)}</div>
              </details>
            )
          );
        })}
      </Section>
    </>
  );
}
