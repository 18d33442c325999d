// A draft as the form shows it and the engine runs it.

import { prefixed } from "../../messages/mentions.js";
import { choice, type Option } from "../../options/declare.js";
import { type PageCommand, pageCommands } from "../commands.js";
import type { Choice, FormValues } from "../parts/field.js";
import { choicesFor } from "./choices.js";
import { valuesOf, widened } from "./columns.js";
import { APPLIES, type FormState, IN_THE_OPEN, SECTIONS, SWITCHES } from "./disclosure.js";
import { type ChosenFile, type Draft, editsKey, partsOf, readingNames, rolesOf } from "./draft.js";
import { precisionsOf } from "./precision.js";
import { type Previews, suggestedOptions, suggestedShape, type TableShape } from "./suggest.js";

export interface FormField {
  name: string;
  option: Option<unknown, unknown>;
  value: unknown;
  /** The columns or other values that it offers. */
  choices?: readonly Choice[];
  isSuggested: boolean;
  /** It stands in the open, and is not folded away. */
  isOpen: boolean;
  /** For a margin or the like: the other estimate that its column seems to belong to. */
  belongsTo?: string;
}

export interface FormSection {
  title: string;
  fields: FormField[];
  /** The role of the file whose shape this section asks for. */
  shapeOf?: string;
}

export interface Form {
  inputs: ChosenFile[];
  shapes: Record<string, TableShape>;
  sections: FormSection[];
  /** What the command is run with: every field that shows and has a value, and how to read the files. */
  options: FormValues;
}

export function formOf(draft: Draft): Form {
  const command: PageCommand = pageCommands[draft.command];
  const roles = rolesOf(draft.command);
  const inputs = draft.files.filter(({ role }) => roles.includes(role));
  const previews: Previews = Object.fromEntries(inputs.map(({ role, preview }) => [role, preview]));
  const shapes: Record<string, TableShape> = {};
  const { shapeOf } = command;
  const shaped = shapeOf && previews[shapeOf];
  if (shapeOf) shapes[shapeOf] = draft.shapes[shapeOf] ?? (shaped ? suggestedShape(shaped) : "areas");
  const otherShape = shapeOf && (shapes[shapeOf] === "records" ? "row per area" : "row per respondent");
  const hasData = "data" in previews;
  const groups = Object.entries(command.groups).filter(([heading]) =>
    /built-in/.test(heading)
      ? !hasData
      : !/row per/.test(heading) || (hasData && !(otherShape && heading.endsWith(otherShape))),
  );
  const declared = groups.flatMap(([heading, group]) =>
    Object.entries(group)
      .filter(([name, { file }]) => !file && name !== "mapLayer")
      .map(([name, option]) => ({ heading, name, option })),
  );
  const edits = draft.edits[editsKey(draft.command)] ?? {};
  const guesses = draft.isDemo ? {} : rememberedSuggestions(previews, shapes, edits);
  const values: FormValues = Object.fromEntries(
    Object.entries({ ...guesses, ...edits }).filter(
      ([name, value]) => value !== "" && declared.some((one) => one.name === name),
    ),
  );
  const tables = { ...previews };
  for (const role of ["data", "against"]) tables[role] &&= widened(tables[role], values[prefixed(role, "long")]);
  const { switches, setAside } = switchesOf(declared, values, { edits, guesses }, tables);
  const stateOf = (role: string): FormState => ({
    value: (name) => values[prefixed(role, name)],
    hasFile: (name) => prefixed(role, name) in previews,
    isSuggested: (name) => prefixed(role, name) in guesses,
    isRecords: shapes[role] === "records",
    hasAnswers: Number(valuesOf(tables[role], values[prefixed(role, "value")])?.length) <= MOST_ANSWERS,
  });
  for (const name of setAside) delete values[name];
  // An option is declared after those that it depends on, so what is set aside here sets aside its own dependants.
  const shown = declared.filter(({ name }) => {
    const [role, plain] = partsOf(name);
    const applies = !setAside.has(name) && (!APPLIES[plain] || APPLIES[plain](stateOf(role), plain));
    if (!applies) delete values[name];
    return applies;
  });
  const order = Object.keys(IN_THE_OPEN);
  const fields = [...shown, ...switches].map(({ heading, name, option }) => {
    const [role, plain] = partsOf(name);
    const table = tables[role];
    const owner =
      table && precisionsOf(table).find(({ column, kind }) => kind === plain && column === values[name])?.of;
    const estimate = values[prefixed(role, "estimate")];
    const field: FormField = {
      name,
      option,
      value: values[name],
      choices: choicesFor(name, option, plain === "long" ? previews : tables, values),
      isSuggested: name in guesses && !(name in edits),
      isOpen: Boolean(IN_THE_OPEN[plain]?.(stateOf(role), plain)),
      belongsTo: estimate === undefined || estimate === owner ? undefined : owner,
    };
    const title = Object.keys(SECTIONS).find((one) => SECTIONS[one].test(heading)) ?? heading;
    return { title, field, place: field.isOpen ? order.indexOf(plain) : order.length };
  });
  fields.sort((a, b) => a.place - b.place);
  const titles = new Set([...Object.keys(SECTIONS), ...groups.map(([heading]) => heading)]);
  const shapeTitle = Object.keys(SECTIONS)[shapeOf === "data" ? 1 : 2];
  const read = inputs.flatMap(({ role }) => readingNames(role)).filter((name) => name in draft.reading);
  return {
    inputs,
    shapes,
    sections: [...titles]
      .map((title) => ({
        title,
        fields: fields.filter((one) => one.title === title).map(({ field }) => field),
        shapeOf: title === shapeTitle ? shapeOf : undefined,
      }))
      .filter((section) => section.fields.length > 0),
    options: Object.fromEntries([
      ...shown.filter(({ name }) => name in values).map(({ name }) => [name, values[name]]),
      ...read.map((name) => [name, draft.reading[name]]),
    ]),
  };
}

const MOST_ANSWERS = 12;

let last: { grounds: unknown[]; guesses: FormValues } | undefined;

/** A survey may have thousands of columns, so the guesses are made again only when something that they follow changes. */
function rememberedSuggestions(previews: Previews, shapes: Form["shapes"], edits: FormValues): FormValues {
  const chosen = Object.entries(edits).filter(([name]) => /^(area|long|estimate|denominator)$/.test(partsOf(name)[1]));
  const grounds = [JSON.stringify([Object.keys(previews), shapes, chosen]), ...Object.values(previews)];
  if (!last?.grounds.every((one, place) => one === grounds[place]))
    last = { grounds, guesses: suggestedOptions(previews, shapes, Object.fromEntries(chosen)) };
  return last.guesses;
}

interface Declared {
  heading: string;
  name: string;
  option: Option<unknown, unknown>;
}

/** The questions that this form asks, with their answers put into `values`, and the options that those set aside. */
function switchesOf(
  declared: readonly Declared[],
  values: FormValues,
  { edits, guesses }: Record<"edits" | "guesses", FormValues>,
  tables: Previews,
): { switches: Declared[]; setAside: Set<string> } {
  const setAside = new Set<string>();
  const switches = Object.entries(SWITCHES).flatMap(([plain, { needs, answers, help }]) =>
    ["data", "against"].flatMap((role) => {
      const find = (option: string): Declared | undefined =>
        declared.find(({ name }) => name === prefixed(role, option));
      const heading = find(needs)?.heading;
      if (heading === undefined) return [];
      const name = prefixed(role, plain);
      const bundles = answers.map(([options]) => options.split(" ")).filter(([first]) => find(first));
      const firstWith = (given: FormValues): string[] | undefined =>
        bundles.find(([first]) => (given[prefixed(role, first)] ?? "") !== "");
      const table = tables[role];
      const chosen =
        bundles.find(([first]) => first === edits[name]) ??
        // A sample size goes with any kind of precision, so it settles nothing.
        firstWith({ ...edits, [prefixed(role, "size")]: "" }) ??
        firstWith(guesses) ??
        bundles.find(([first]) => table && precisionsOf(table)[0]?.kind === first) ??
        bundles[0];
      values[name] = chosen[0];
      for (const option of bundles.flat())
        if (!chosen.includes(option) && option !== "size") setAside.add(prefixed(role, option));
      const firsts = bundles.map(([first]) => first);
      return [{ heading, name, option: { ...choice(firsts, help), default: firsts[0] } }];
    }),
  );
  return { switches, setAside };
}

/** The draft with one field changed. A margin that was chosen for one estimate is not kept for another. */
export function withEdit(draft: Draft, name: string, value: unknown): Draft {
  const key = editsKey(draft.command);
  const edits = { ...draft.edits[key], [name]: Array.isArray(value) && value.length === 0 ? "" : value };
  const [role, plain] = partsOf(name);
  const before = plain === "estimate" || plain === "denominator" ? formOf(draft).options[name] : undefined;
  const partners = plain === "estimate" ? ["se", "moe", "lower", "upper", "variance", "cv"] : ["denominatorMoe"];
  if (before !== undefined) for (const partner of partners) delete edits[prefixed(role, partner)];
  return { ...draft, edits: { ...draft.edits, [key]: edits } };
}
