// The control that an option's declaration calls for.

import { Component, type JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Option } from "../../options/declare.js";

/** Something that a field offers, and the words for it if they are not the value itself. */
export interface Choice {
  value: string;
  words?: string;
  /** A column's label in its file. */
  about?: string;
}

/** What ties a control to its label, its help and its error. */
export interface ControlProps {
  id: string;
  "aria-describedby": string;
  "aria-invalid": boolean;
}

interface Props {
  option: Option<unknown, unknown>;
  value: unknown;
  label: string;
  choices?: readonly Choice[];
  /** One choice is usual and several are possible, as with the columns of a key. */
  isExtensible?: boolean;
  control: ControlProps;
  onChange(value: unknown): void;
}

/** The choice that turns a list into a box for text, in which any form that the command takes can be typed. */
const TYPED = "\u0001";

export function Control(props: Props): JSX.Element {
  const { option, value, control } = props;
  const { placeholder } = option;
  const [isTyped, setTyped] = useState(false);
  useEffect(() => {
    if (isTyped) document.getElementById(control.id)?.focus();
  }, [isTyped, control.id]);
  const onChange = (chosen: unknown): void =>
    String(chosen).includes(TYPED) ? setTyped(true) : props.onChange(chosen);
  if (placeholder === undefined) {
    // The library chooses some switches' values when they are not set, so those need three states.
    if (!option.help.includes("(default:"))
      return (
        <input
          {...control}
          type="checkbox"
          checked={value === true}
          onChange={(event) => onChange(event.currentTarget.checked || "")}
        />
      );
    const answers = [
      { value: "true", words: "Yes" },
      { value: "false", words: "No" },
    ];
    return (
      <Select
        {...control}
        value={value}
        none="Not set"
        of={answers}
        pick={(text) => onChange(text && text === "true")}
      />
    );
  }
  const listed = option.choices ?? (/^\d+(\|\d+)+$/.test(placeholder) ? placeholder.split("|") : undefined);
  const choices = props.choices ?? listed?.map((text) => ({ value: text }));
  if (!choices || isTyped || (!listed && placeholder.includes("|"))) return <Typed {...props} />;
  const offered =
    listed || (placeholder === "COL" && !props.isExtensible)
      ? choices
      : [...choices, { value: TYPED, words: "Type it instead…" }];
  const own = { ...props, choices: offered, onChange };
  if (placeholder === "NAME_COL:VALUE_COL") return <Pair {...props} choices={choices} />;
  if (props.isExtensible) return <Extensible {...own} />;
  if (placeholder.includes("[") || option.repeatable) return <Chips {...own} />;
  const none = option.default === undefined ? (placeholder === "COL" ? "None" : "Not set") : undefined;
  return <Select {...control} value={value ?? option.default} none={none} of={offered} pick={onChange} />;
}

type WithChoices = Props & { choices: readonly Choice[] };

function Select({
  value,
  none,
  of,
  pick,
  ...attributes
}: Partial<ControlProps> & {
  "aria-label"?: string;
  value: unknown;
  none: string | undefined;
  of: readonly Choice[];
  pick(value: string): void;
}): JSX.Element {
  const current = String(value ?? "");
  const all = current === "" || of.some((choice) => choice.value === current) ? of : [{ value: current }, ...of];
  return (
    <select {...attributes} value={current} onChange={(event) => pick(event.currentTarget.value)}>
      {none && <option value="">{none}</option>}
      <Options of={all} />
    </select>
  );
}

/** A file may have thousands of columns, so they are not drawn again at every keystroke in another field. */
class Options extends Component<{ of: readonly Choice[] }> {
  override shouldComponentUpdate({ of }: Options["props"]): boolean {
    const before = this.props.of;
    return (
      of.length !== before.length ||
      of.some(({ value, words }, at) => value !== before[at].value || words !== before[at].words)
    );
  }

  render(): JSX.Element[] {
    return this.props.of.map(({ value, words = value }) => (
      <option key={value} value={value}>
        {words}
      </option>
    ));
  }
}

/** The items of a value that may be text with separators. A choice whose own name holds the separator stays whole. */
function itemsOf(value: unknown, choices: readonly Choice[], separator = ","): string[] {
  if (Array.isArray(value)) return value.map(String);
  const pieces = value === undefined ? [] : String(value).split(separator);
  const items: string[] = [];
  while (pieces.length > 0) {
    const isChoice = (_: string, last: number): boolean =>
      choices.some((choice) => choice.value === pieces.slice(0, last + 1).join(separator));
    items.push(pieces.splice(0, Math.max(1, pieces.findLastIndex(isChoice) + 1)).join(separator));
  }
  return items;
}

function Extensible({ option, value, choices, label, control, onChange }: WithChoices): JSX.Element {
  const chosen = itemsOf(value, choices);
  const [isAdding, setAdding] = useState(false);
  const pick = (place: number, column: string): void => {
    const columns = chosen.toSpliced(place, 1, column).filter(Boolean);
    setAdding(false);
    onChange(option.placeholder === "COL" ? columns.join() : columns);
  };
  return (
    <div class="stack">
      {(isAdding || chosen.length === 0 ? [...chosen, ""] : chosen).map((column, place) => (
        <Select
          key={place}
          {...(place === 0 ? control : { "aria-label": `${label}, column ${place + 1}` })}
          value={column}
          none="None"
          of={choices.filter((choice) => choice.value === column || !chosen.includes(choice.value))}
          pick={(other) => pick(place, other)}
        />
      ))}
      {chosen.length > 0 && (
        <button type="button" class="link" aria-label={`Add a column to ${label}`} onClick={() => setAdding(true)}>
          Add a column
        </button>
      )}
    </div>
  );
}

function Chips({ option, value, choices, label, control, onChange }: WithChoices): JSX.Element {
  const chosen = itemsOf(value, choices);
  const wordsFor = (item: string): string =>
    choices.find((choice) => choice.value === item)?.words?.split(" – ")[0] ?? item;
  return (
    <>
      <Select
        {...control}
        value=""
        none={chosen.length > 0 ? "Add another…" : String(option.default ?? "Choose…")}
        of={choices.filter((choice) => !chosen.includes(choice.value))}
        pick={(item) => onChange([...chosen, item])}
      />
      <div class="chips">
        {chosen.map((item) => (
          <button
            key={item}
            type="button"
            aria-label={`Remove ${wordsFor(item)} from ${label}`}
            onClick={() => onChange(chosen.filter((other) => other !== item))}
          >
            {wordsFor(item)} ×
          </button>
        ))}
      </div>
    </>
  );
}

/** The two columns of a long table. */
function Pair({ value, choices, label, control, onChange }: WithChoices): JSX.Element {
  const [name = "", figure = ""] = itemsOf(value, choices, ":");
  const set = (first: string, second: string): void => onChange(first && `${first}:${second}`);
  return (
    <div class="stack">
      <Select {...control} value={name} none="It is not long" of={choices} pick={(column) => set(column, figure)} />
      {name && (
        <Select
          aria-label={`${label}, column of values`}
          value={figure}
          none="Column of values…"
          of={choices}
          pick={(column) => set(name, column)}
        />
      )}
    </div>
  );
}

function Typed({ option, value, control, onChange }: Props): JSX.Element {
  if (option.repeatable)
    return (
      <textarea
        {...control}
        rows={2}
        placeholder="One to a line"
        value={[value ?? []].flat().join("\n")}
        onChange={(event) => onChange(event.currentTarget.value.split("\n").filter((line) => line.trim()))}
      />
    );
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
