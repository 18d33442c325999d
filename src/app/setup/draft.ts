// What the user has put together before a command is run.

import { prefixed } from "../../messages/mentions.js";
import type { Declarations } from "../../options/declare.js";
import { readingOptions } from "../../options/reading.js";
import { type CommandName, declarationsOf, type PageCommand, pageCommands, type TableShape } from "../commands.js";
import type { FormValues } from "../parts/field.js";
import type { Input, Preview } from "../work/engine-tasks.js";
import type { Problem } from "../work/task-worker.js";
import { suggestedOptions, suggestedShape } from "./suggest.js";

export interface ChosenFile extends Input {
  preview?: Preview;
  problem?: Problem;
}

export interface Draft {
  command: CommandName;
  files: readonly ChosenFile[];
  /** What the user set, which overrides what is suggested. An empty text takes a suggestion away. */
  edits: Partial<Record<CommandName, FormValues>>;
  /** How to read the files, whichever command runs. */
  reading: FormValues;
  shapes: Record<string, TableShape>;
  isDemo?: boolean;
}

export const EMPTY_DRAFT: Draft = { command: "decide", files: [], edits: {}, reading: {}, shapes: {} };

/** `decide` takes every option of `estimate`, so the two share theirs. */
export function editsKey(command: CommandName): CommandName {
  return command === "estimate" ? "decide" : command;
}

const ROLE_NAMES: Record<string, string> = {
  frame: "The list of all areas",
  census: "The census, with a row for each unit",
  map: "The boundaries",
  neighbours: "The areas’ neighbours",
  against: "The independent sample",
  candidate: "Another model’s estimates",
};

/** What a file can be for, with the words for it. */
export function rolesOf(command: CommandName): Record<string, string> {
  const others = Object.entries(declarationsOf(command)).filter(([, { file }]) => file);
  return {
    data: pageCommands[command].data,
    ...Object.fromEntries(others.map(([role]) => [role, ROLE_NAMES[role] ?? role])),
  };
}

export function readingNames(role: string): string[] {
  return role === "map" ? ["mapLayer"] : Object.keys(readingOptions).map((name) => prefixed(role, name));
}

/**
 * Adds files to the draft and guesses their roles. The largest table is the main one; boundaries are known by name or
 * content.
 */
export async function withFiles(draft: Draft, added: readonly File[]): Promise<Draft> {
  const base = draft.isDemo ? { ...EMPTY_DRAFT, command: draft.command } : draft;
  let files = [...base.files];
  // A census office's table of areas often has "census" in its name too, so that counts only beside a survey.
  const hasSurvey = [...added, ...files.map(({ file }) => file)].some(
    ({ name }) => /survey|sample/i.test(name) && !/census/i.test(name),
  );
  for (const file of draft.command === "validate" ? added : [...added].sort((a, b) => b.size - a.size)) {
    const earlier = files.find((chosen) => chosen.file.name === file.name);
    files = files.filter((chosen) => chosen !== earlier);
    const free = (await likelyRoles(file, draft.command, hasSurvey)).find(
      (role) => !files.some((chosen) => chosen.role === role),
    );
    files.push({ file, role: earlier?.role ?? free ?? "none" });
  }
  return { ...base, files };
}

async function likelyRoles(file: File, command: CommandName, hasSurvey: boolean): Promise<string[]> {
  const opening = await file
    .slice(0, 2000)
    .text()
    .catch(() => "");
  if (
    /\.(geojson|topojson|topo\.json|zip|shp)(\.gz)?$/i.test(file.name) ||
    /^\W*\{[\s\S]*"(Topology|FeatureCollection)"/.test(opening)
  )
    return ["map"];
  if (/neighbo|adjacen|contigu|proxmat|\.gal$/i.test(file.name)) return ["neighbours"];
  if (/census/i.test(file.name) && Object.hasOwn(declarationsOf(command), "census") && hasSurvey)
    return ["census", "data", "frame"];
  if (command !== "validate") return /frame/i.test(file.name) ? ["frame", "data"] : ["data", "frame"];
  return /check|valid/i.test(file.name) ? ["against", "data"] : ["data", "against", "candidate"];
}

/** Gives a file a role. If another file had that role, the two swap. */
export function withRole(draft: Draft, target: ChosenFile, role: string): Draft {
  const isShared = role === "none" || declarationsOf(draft.command)[role]?.repeatable;
  const files = draft.files.map((chosen) => {
    if (chosen === target) return { file: chosen.file, role };
    return chosen.role === role && !isShared ? { file: chosen.file, role: target.role } : chosen;
  });
  return { ...draft, files };
}

/** A draft, as the form shows it and the engine runs it. */
export interface Form {
  inputs: ChosenFile[];
  shape: TableShape | undefined;
  /** The options to show, by heading. Those that name files or do not apply are left out. */
  groups: Record<string, Declarations>;
  suggested: FormValues;
  options: FormValues;
  columnsFor(name: string): readonly string[] | undefined;
}

const ABOUT_AREAS = ["label", "population", "units", "covariates", "cost", "benchmarkBy", "group"];

export function formOf(draft: Draft): Form {
  const command: PageCommand = pageCommands[draft.command];
  const roles = rolesOf(draft.command);
  const inputs = draft.files.filter(({ role }) => Object.hasOwn(roles, role));
  const previews: Record<string, Preview | undefined> = Object.fromEntries(
    inputs.map(({ role, preview }) => [role, preview]),
  );
  const { shapes } = command;
  const shaped = shapes && previews[shapes.role];
  const shape = shapes && (draft.shapes[shapes.role] ?? (shaped ? suggestedShape(shaped) : "areas"));
  const otherShape = shapes?.[shape === "records" ? "areas" : "records"].group;
  const hasData = "data" in previews;
  const applies = (heading: string): boolean =>
    heading !== otherShape && (heading === "A built-in country" ? !hasData : hasData || !/row per/.test(heading));
  const groups = Object.fromEntries(
    Object.entries(command.groups)
      .filter(([heading]) => applies(heading))
      .map(([heading, group]) => [
        heading,
        Object.fromEntries(Object.entries(group).filter(([name, { file }]) => !file && name !== "mapLayer")),
      ]),
  );
  const names = new Set(Object.values(groups).flatMap(Object.keys));
  const edits = draft.edits[editsKey(draft.command)] ?? {};
  const guesses = draft.isDemo
    ? {}
    : suggestedOptions(previews, draft.command === "validate" ? "areas" : (shape ?? "areas"), shape);
  const known = (typed: FormValues): [string, unknown][] =>
    Object.entries(typed).filter(([name, value]) => names.has(name) && value !== "");
  const read = inputs.flatMap(({ role }) => readingNames(role)).filter((name) => name in draft.reading);
  return {
    inputs,
    shape,
    groups,
    suggested: Object.fromEntries(known(guesses)),
    options: Object.fromEntries([
      ...known({ ...guesses, ...edits }),
      ...read.map((name) => [name, draft.reading[name]]),
    ]),
    columnsFor(name) {
      const isAboutAreas = ABOUT_AREAS.includes(name) || (name === "size" && command.hasScenarios);
      const own = name.startsWith("against")
        ? ["against"]
        : name === "frameArea"
          ? ["frame"]
          : name.startsWith("census")
            ? ["census"]
            : isAboutAreas
              ? ["frame", "data", "census"]
              : ["data"];
      const columns = [...new Set(own.flatMap((role) => previews[role]?.columns ?? []))];
      return columns.length > 0 ? columns : undefined;
    },
  };
}
