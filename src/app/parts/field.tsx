import type { ComponentChildren, JSX } from "preact";
import { mentionedKeys } from "../../messages/mentions.js";
import { capitalised } from "../../messages/notices.js";
import type { Option } from "../../options/declare.js";
import type { Problem } from "../work/task-worker.js";
import { type Choice, Control, type ControlProps } from "./field-controls.js";
import { labelOf, withLabels } from "./labels.js";
import { ProblemText } from "./layout.js";

export type { Choice, ControlProps };

/** Options as a form holds them: as typed, and absent where a field is empty. */
export type FormValues = Record<string, unknown>;

export function withValue(typed: FormValues, name: string, value: unknown): FormValues {
  const { [name]: _, ...others } = typed;
  const isEmpty = value === undefined || value === "" || (Array.isArray(value) && value.length === 0);
  return isEmpty ? others : { ...typed, [name]: value };
}

/** The field that a problem belongs beside: the one that holds the faulty column, the one that is needed, or the first that it names. */
export function fieldOf(problem: Problem | undefined, names: readonly string[], typed: FormValues): string | undefined {
  if (!problem) return undefined;
  const { column } = problem.place ?? {};
  const holds = (name: string): boolean =>
    column !== undefined && [typed[name], String(typed[name]).split(/[,:]/)].flat().includes(column);
  const mentioned = mentionedKeys(problem.message).filter((key) => names.includes(key));
  const lacking = / needs `/.test(problem.message) ? mentioned.find((name) => typed[name] === undefined) : undefined;
  return mentioned.find(holds) ?? names.find(holds) ?? lacking ?? mentioned[0];
}

export function Field(props: {
  name: string;
  label: string;
  help?: ComponentChildren;
  problem?: Problem;
  children(control: ControlProps): ComponentChildren;
}): JSX.Element {
  const id = `field-${props.name}`;
  return (
    <div class={props.problem ? "field faulty" : "field"}>
      <label for={id}>{props.label}</label>
      {props.children({ id, "aria-describedby": `${id}-about`, "aria-invalid": props.problem !== undefined })}
      <div id={`${id}-about`}>
        <ProblemText problem={props.problem} />
        {props.help && <p class="help">{props.help}</p>}
      </div>
    </div>
  );
}

export interface OptionFieldProps {
  name: string;
  option: Option<unknown, unknown>;
  value: unknown;
  label?: string;
  help?: ComponentChildren;
  /** The columns or other values to choose from. */
  choices?: readonly Choice[];
  isExtensible?: boolean;
  problem?: Problem;
  onChange(value: unknown): void;
}

/** An option's field, with its label, its help and the control that its declaration calls for. */
export function OptionField(props: OptionFieldProps): JSX.Element {
  const { name, option, label = labelOf(name), problem } = props;
  return (
    <Field name={name} label={label} help={props.help ?? `${withLabels(capitalised(option.help))}.`} problem={problem}>
      {(control) => <Control {...props} label={label} control={control} />}
    </Field>
  );
}
