import type { JSX } from "preact";

/** A choice of what to look at. With nothing to choose between, it is not shown. */
export function Picker(props: {
  label: string;
  choices: readonly string[];
  value: string | undefined;
  onChange(value: string): void;
}): JSX.Element | null {
  if (props.choices.length < 2) return null;
  return (
    <label class="search">
      {props.label}
      <select value={props.value} onChange={(event) => props.onChange(event.currentTarget.value)}>
        {props.choices.map((choice) => (
          <option key={choice} value={choice}>
            {choice}
          </option>
        ))}
      </select>
    </label>
  );
}

/** A choice of what to look at, shown as a row of buttons. It suits a few short choices. */
export function Switch<Choice extends string>(props: {
  label: string;
  choices: readonly Choice[];
  value: Choice;
  onChange(value: Choice): void;
}): JSX.Element {
  return (
    <fieldset class="switch" aria-label={props.label}>
      {props.choices.map((choice) => (
        <button key={choice} type="button" aria-pressed={choice === props.value} onClick={() => props.onChange(choice)}>
          {choice}
        </button>
      ))}
    </fieldset>
  );
}
