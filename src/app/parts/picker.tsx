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
