import type { ComponentChildren, JSX } from "preact";
import { mentionedKeys } from "../../messages/mentions.js";
import { capitalised } from "../../messages/notices.js";
import type { Option } from "../../options/declare.js";
import type { Problem } from "../work/task-worker.js";
import { labelOf, withLabels } from "./labels.js";
import { ProblemText } from "./layout.js";

/** Options as a form holds them: as typed, and absent where a field is empty. */
export type FormValues = Record<string, unknown>;

export function withValue(typed: FormValues, name: string, value: unknown): FormValues {
  const { [name]: _, ...others } = typed;
  const isEmpty = value === undefined || value === "" || (Array.isArray(value) && value.length === 0);
  return isEmpty ? others : { ...typed, [name]: value };
}

/** The field that a problem belongs beside: the one that holds the faulty column, or the first that it names. */
export function fieldOf(problem: Problem | undefined, names: readonly string[], typed: FormValues): string | undefined {
  if (!problem) return undefined;
  const { column } = problem.place ?? {};
  const holder = names.find((name) => column !== undefined && [typed[name]].flat().includes(column));
  return holder ?? mentionedKeys(problem.message).find((key) => names.includes(key));
}

/** What ties a control to its label, its help and its error. */
export interface ControlProps {
  id: string;
  "aria-describedby": string;
  "aria-invalid": boolean;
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
  help?: string;
  /** The columns to choose from, for an option that names some. */
  columns?: readonly string[];
  isSuggested?: boolean;
  problem?: Problem;
  onChange(value: unknown): void;
}

/** The control that an option's declaration calls for. */
export function OptionField(props: OptionFieldProps): JSX.Element {
  const { name, option, label = labelOf(name), problem } = props;
  const help = props.help ?? (
    <>
      {props.isSuggested && <strong>Suggested; please check. </strong>}
      {withLabels(capitalised(option.help))}.
    </>
  );
  return (
    <Field name={name} label={label} help={help} problem={problem}>
      {(control) => <Control {...props} label={label} control={control} />}
    </Field>
  );
}

function Control({
  option,
  value,
  columns,
  label,
  onChange,
  control,
}: OptionFieldProps & { control: ControlProps }): JSX.Element {
  const { placeholder, repeatable } = option;
  if (placeholder === undefined && option.help.includes("(default:")) {
    // The library chooses this option's value when it is not set, so it needs three states rather than a checkbox.
    return (
      <select
        {...control}
        value={String(value ?? "")}
        onChange={({ currentTarget }) => onChange(currentTarget.value && currentTarget.value === "true")}
      >
        <option value="">Not set</option>
        <option value="true">Yes</option>
        <option value="false">No</option>
      </select>
    );
  }
  if (placeholder === undefined) {
    return (
      <input
        {...control}
        type="checkbox"
        checked={value === true}
        onChange={(event) => onChange(event.currentTarget.checked || "")}
      />
    );
  }
  const several = placeholder === "COL[,COL]" ? columns : placeholder === "NAME[,NAME]" ? option.choices : undefined;
  if (several) {
    const chosen = value === undefined ? [] : Array.isArray(value) ? value.map(String) : String(value).split(",");
    return (
      <>
        <select {...control} value="" onChange={(event) => onChange([...chosen, event.currentTarget.value])}>
          <option value="">{chosen.length > 0 ? "Add another…" : String(option.default ?? "Choose…")}</option>
          <Choices of={several.filter((column) => !chosen.includes(column))} />
        </select>
        <div class="chips">
          {chosen.map((column) => (
            <button
              key={column}
              type="button"
              aria-label={`Remove ${column} from ${label}`}
              onClick={() => onChange(chosen.filter((other) => other !== column))}
            >
              {column} ×
            </button>
          ))}
        </div>
      </>
    );
  }
  const listed = /^\d+(\|\d+)+$/.test(placeholder) ? placeholder.split("|") : undefined;
  const choices = option.choices ?? listed ?? (placeholder === "COL" ? columns : undefined);
  if (choices) {
    const current = String(value ?? option.default ?? "");
    return (
      <select {...control} value={current} onChange={(event) => onChange(event.currentTarget.value)}>
        {option.default === undefined && <option value="">{placeholder === "COL" ? "None" : "Not set"}</option>}
        <Choices of={current === "" || choices.includes(current) ? choices : [current, ...choices]} />
      </select>
    );
  }
  if (repeatable) {
    const lines = [value ?? []].flat().join("\n");
    return (
      <textarea
        {...control}
        rows={2}
        placeholder={`${placeholder}, one to a line`}
        value={lines}
        onChange={(event) => onChange(event.currentTarget.value.split("\n").filter((line) => line.trim()))}
      />
    );
  }
  return (
    <input
      {...control}
      type="text"
      autocomplete="off"
      value={String(value ?? "")}
      placeholder={String(option.default ?? "")}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}

function Choices({ of }: { of: readonly string[] }): JSX.Element {
  return (
    <>
      {of.map((choice) => (
        <option key={choice} value={choice}>
          {choice}
        </option>
      ))}
    </>
  );
}
