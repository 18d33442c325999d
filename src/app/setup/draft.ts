// What the user has put together before a command is run.

import { prefixed } from "../../messages/mentions.js";
import { readingOptions } from "../../options/reading.js";
import { type CommandName, declarationsOf } from "../commands.js";
import type { FormValues } from "../parts/field.js";
import type { Input, Preview } from "../work/engine-tasks.js";
import type { Problem } from "../work/task-worker.js";
import type { TableShape } from "./suggest.js";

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

/** The file that an option is about, and the option's name for the main file: `againstSe` is `se` of "against". */
export function partsOf(name: string): [role: string, plain: string] {
  const [, first, rest] = /^against([A-Z])(.*)/.exec(name) ?? [];
  return first ? ["against", first.toLowerCase() + rest] : ["data", name];
}

/** What a file can be for: the command's main file, or one of the options that take a file. */
export function rolesOf(command: CommandName): string[] {
  return ["data", ...Object.entries(declarationsOf(command)).flatMap(([role, { file }]) => (file ? [role] : []))];
}

/** Several files can have this role: other models' estimates, or the parts of a census. */
function isShared(role: string): boolean {
  return ["none", "candidate", "census"].includes(role);
}

export function readingNames(role: string): string[] {
  return role === "map" ? ["mapLayer"] : Object.keys(readingOptions).map((name) => prefixed(role, name));
}

/** Adds files to the draft and guesses their roles, from their names and first lines. The largest table is the main one. */
export async function withFiles(draft: Draft, added: readonly File[]): Promise<Draft> {
  const base = draft.isDemo ? { ...EMPTY_DRAFT, command: draft.command } : draft;
  const roles = rolesOf(draft.command);
  let files = [...base.files];
  const isSurvey = ({ name }: File): boolean => /survey|sample/i.test(name);
  // A census office's table of areas often has "census" in its name too, so that counts only beside a survey.
  const hasSurvey = [...added, ...files.map(({ file }) => file)].some(isSurvey);
  const mainFirst = (a: File, b: File): number => Number(isSurvey(b)) - Number(isSurvey(a)) || b.size - a.size;
  for (const file of draft.command === "validate" ? added : [...added].sort(mainFirst)) {
    const earlier = files.find((chosen) => chosen.file.name === file.name);
    files = files.filter((chosen) => chosen !== earlier);
    const free = (await likelyRoles(file, draft.command, hasSurvey && !isSurvey(file))).find(
      (role) =>
        (roles.includes(role) || role === "map") &&
        (role === "candidate" ||
          (role === "census" && PART.test(file.name)) ||
          !files.some((chosen) => chosen.role === role)),
    );
    files.push({ file, role: earlier?.role ?? free ?? "none" });
  }
  return { ...base, files };
}

/** How Spark and databases name the parts of one table. */
const PART = /^(census[-_])?part[-_]?\d/i;

async function likelyRoles(file: File, command: CommandName, isBesideSurvey: boolean): Promise<string[]> {
  const { name } = file;
  const opening = await file
    .slice(0, 2000)
    .text()
    .catch(() => "");
  if (
    /\.(geojson|topojson|topo\.json|zip|shp)(\.gz)?$/i.test(name) ||
    /^\W*\{[\s\S]*"(Topology|FeatureCollection)"/.test(opening)
  )
    return ["map"];
  if (/neighbo|adjacen|contigu|proxmat|\.gal$/i.test(name)) return ["neighbours"];
  if (command === "validate") return /check|valid/i.test(name) ? ["against", "data"] : ["data", "against", "candidate"];
  if (isBesideSurvey && (/census/i.test(name) || PART.test(name))) return ["census", "data", "frame"];
  if (/frame/i.test(name)) return ["frame", "data"];
  if (/look.?up|crosswalk/i.test(name)) return ["lookup", "data"];
  // A further table that begins with clusters says which area each lies in.
  return /^\W*(cluster|psu|village|postcode|zip)/i.test(opening) ? ["data", "lookup", "frame"] : ["data", "frame"];
}

/** Gives a file a role. If another file had that role, the two swap. */
export function withRole(draft: Draft, target: ChosenFile, role: string): Draft {
  const files = draft.files.map((chosen) => {
    if (chosen === target) return { file: chosen.file, role };
    return chosen.role === role && !isShared(role) ? { file: chosen.file, role: target.role } : chosen;
  });
  return { ...draft, files };
}
