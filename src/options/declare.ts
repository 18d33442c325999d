import { nearest } from "../io/nearest-name.js";
import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { listed, quoted } from "../messages/notices.js";
import { type NumberStyle, typedNumber } from "./typed-numbers.js";

/**
 * The declaration of one option. Its flag, its key in a configuration file, its type and doc comment in the library,
 * and its line in the help all follow from this. `Input` is what a program may pass, and `Value` is what the code
 * receives. Every `Value` is also a valid `Input`, so the options stored with a result can be run again.
 */
export interface Option<Input, Value = Input | undefined> {
  /** What follows the flag in the help, such as COL. A switch has none. */
  readonly placeholder?: string;
  readonly help: string;
  readonly choices?: readonly string[];
  readonly default?: Value;
  /** The shells open the named file, and hand its contents to the library. */
  readonly file?: "table" | "boundaries";
  /** The flag may be given several times. */
  readonly repeatable?: boolean;
  /** Checks a value from a flag (always text), a configuration file or a program. */
  parse(value: unknown, key: string): NonNullable<Value>;
  /** Values that this one, as it was typed, gives to other options that are left out. */
  implies?(value: unknown): Record<string, unknown>;
  /** This is never set. It exists so that `OptionsOf` can read the type that programs may pass. */
  readonly input?: Input;
}

export type Declarations = Readonly<Record<string, Option<unknown, unknown>>>;

/** The options as a program passes them. */
export type OptionsOf<D extends Declarations> = {
  -readonly [Name in keyof D]?: D[Name] extends Option<infer Input, unknown> ? Input : never;
};

/** The options as the code receives them: checked, and with their defaults filled in. */
export type Resolved<D extends Declarations> = {
  -readonly [Name in keyof D]: D[Name] extends Option<unknown, infer Value> ? Value : never;
};

export function optionError(key: string, value: unknown, expected: string): AreawiseError {
  const shown = typeof value === "string" ? quoted(value) : typeof value === "object" ? "that value" : String(value);
  return new AreawiseError("invalid-option", `${mention(key)} cannot be ${shown}. It takes ${expected}.`);
}

/** Checks every option and fills in the defaults. An unknown name is an error, never ignored. */
export function resolveOptions<D extends Declarations>(declarations: D, given: object | undefined): Resolved<D> {
  if (given !== undefined && (typeof given !== "object" || given === null || Array.isArray(given))) {
    throw new AreawiseError("invalid-option", 'The options must be an object, such as { area: "district" }.');
  }
  const values = (given ?? {}) as Record<string, unknown>;
  for (const name of Object.keys(values)) {
    if (Object.hasOwn(declarations, name) || values[name] === undefined) continue;
    const guess = nearest(name, Object.keys(declarations));
    const cure = guess ? `Did you mean ${quoted(guess)}?` : "Remove it.";
    throw new AreawiseError("invalid-option", `This command has no option ${quoted(name)}. ${cure}`);
  }
  const resolved: Record<string, unknown> = {};
  for (const [name, option] of Object.entries(declarations)) {
    const value = values[name];
    resolved[name] = value === undefined || value === null ? option.default : option.parse(value, name);
  }
  for (const [name, option] of Object.entries(declarations)) {
    for (const [other, value] of Object.entries(option.implies?.(values[name]) ?? {}))
      if (Object.hasOwn(declarations, other)) resolved[other] ??= value;
  }
  return resolved as Resolved<D>;
}

export function withDefault<Input, Value>(
  option: Option<Input, Value | undefined>,
  value: NoInfer<Value>,
): Option<Input, Value> {
  return { ...option, default: value };
}

export function text(placeholder: string, help: string): Option<string> {
  return {
    placeholder,
    help,
    parse(value, key) {
      if (typeof value !== "string" || value === "") throw optionError(key, value, "some text");
      return value;
    },
  };
}

export function column(help: string): Option<string> {
  return text("COL", help);
}

/** A list, given as text with commas between its items or as an array. Only an array's items may hold commas. */
export function list(
  placeholder: string,
  help: string,
): Option<string | readonly (string | number)[], string[] | undefined> {
  return {
    placeholder,
    help,
    parse(value, key) {
      const items: unknown[] = typeof value === "string" ? value.split(",") : Array.isArray(value) ? value : [value];
      return items.map((item) => {
        if (typeof item === "number" || (typeof item === "string" && item.trim() !== "")) return String(item).trim();
        throw optionError(key, value, "a list with commas between its items, and none of them empty");
      });
    },
  };
}

/** A flag that may be given several times. A program passes one text or an array. */
export function repeated(placeholder: string, help: string): Option<string | readonly string[], string[] | undefined> {
  const one = text(placeholder, help);
  return {
    placeholder,
    help,
    repeatable: true,
    parse: (value, key) => (Array.isArray(value) ? value : [value]).map((item) => one.parse(item, key)),
  };
}

export function choice<const Choice extends string>(choices: readonly Choice[], help: string): Option<Choice> {
  return {
    placeholder: "NAME",
    help,
    choices,
    parse(value, key) {
      const found = choices.find((name) => name === String(value).trim().toLowerCase());
      if (found === undefined) throw optionError(key, value, `one of ${listed(choices, choices.length)}`);
      return found;
    },
  };
}

/** A list in which no item comes twice, and each item passes `check`. */
export function distinctList<Item extends string>(
  placeholder: string,
  help: string,
  check: (item: string, key: string) => Item,
): Option<string | readonly Item[], Item[] | undefined> {
  const items = list(placeholder, help);
  return {
    placeholder,
    help,
    parse(value, key) {
      const parsed = items.parse(value, key).map((item) => check(item, key));
      if (parsed.length > 0 && new Set(parsed).size === parsed.length) return parsed;
      throw optionError(key, value, "a list of one or more items, each given once");
    },
  };
}

export function choiceList<const Choice extends string>(
  choices: readonly Choice[],
  help: string,
): Option<string | readonly Choice[], Choice[] | undefined> {
  return { ...distinctList("NAME[,NAME]", help, choice(choices, help).parse), choices };
}

export function toggle(help: string): Option<boolean> {
  return {
    help,
    parse(value, key) {
      if (typeof value !== "boolean") throw optionError(key, value, "true or false");
      return value;
    },
  };
}

export interface Bounds {
  min?: number;
  max?: number;
  above?: number;
  below?: number;
  whole?: boolean;
}

/** A plain decimal number. Unlike Number(), it takes neither "" nor "0x10". */
export function plainNumber(value: unknown): number | undefined {
  const plain = typeof value === "string" && /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(value);
  const parsed = plain ? Number(value) : value;
  return typeof parsed === "number" && Number.isFinite(parsed) ? parsed : undefined;
}

export function twoReadings(key: string, text: string, readings: readonly (number | string)[]): AreawiseError {
  return new AreawiseError(
    "invalid-option",
    `${mention(key)} cannot be ${quoted(text)}, which could mean ${readings.join(" or ")}. Write the one that you mean in that way.`,
  );
}

/** A number, plain or with thousands separators. It is undefined for anything else, and throws if it has two readings. */
export function readNumber(value: unknown, key: string, style: NumberStyle, whole = false): number | undefined {
  const plain = plainNumber(value);
  if (plain !== undefined || typeof value !== "string") return plain;
  const { readings } = typedNumber(value, style);
  // A count has no decimals, so its comma can only separate thousands.
  if (readings.length > 1 && !whole) throw twoReadings(key, value, readings);
  return readings[0];
}

export function boundedNumber(
  value: unknown,
  key: string,
  bounds: Bounds,
  style: NumberStyle = { suffix: bounds.whole },
): number {
  const { min, max, above, below, whole } = bounds;
  const parsed = readNumber(value, key, style, whole);
  const valid =
    parsed !== undefined &&
    parsed >= (min ?? -Infinity) &&
    parsed <= (max ?? Infinity) &&
    parsed > (above ?? -Infinity) &&
    parsed < (below ?? Infinity) &&
    (!whole || Number.isSafeInteger(parsed));
  if (valid) return parsed;
  const limits = Object.entries({ "of at least": min, above, "of at most": max, below })
    .filter(([, limit]) => limit !== undefined)
    .map(([words, limit]) => ` ${words} ${limit}`);
  const forms =
    style.money && parsed === undefined
      ? ", such as 2500000, 2,500,000 or 2.5m. In a shell, put a sum that begins with $ in single quotes"
      : "";
  throw optionError(key, value, `a ${whole ? "whole " : ""}number${limits.join(" and")}${forms}`);
}

export function number(help: string, bounds: Bounds = {}): Option<number> {
  return { placeholder: bounds.whole ? "N" : "X", help, parse: (value, key) => boundedNumber(value, key, bounds) };
}

export function numbers(
  help: string,
  bounds: Bounds = {},
): Option<number | string | readonly number[], number[] | undefined> {
  const items = list("X[,X]", help);
  return {
    placeholder: items.placeholder,
    help,
    parse: (value, key) => items.parse(value, key).map((item) => boundedNumber(item, key, bounds)),
  };
}
