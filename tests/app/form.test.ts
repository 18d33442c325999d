import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { type CommandName, declarationsOf, pageCommands } from "../../src/app/commands.js";
import { LABELS, labelOf, withLabels } from "../../src/app/parts/labels.js";
import { APPLIES, IN_THE_OPEN, SWITCHES } from "../../src/app/setup/disclosure.js";
import { type Draft, EMPTY_DRAFT, partsOf, rolesOf, withFiles } from "../../src/app/setup/draft.js";
import { formOf, withEdit } from "../../src/app/setup/form.js";
import { HELP } from "../../src/app/setup/help.js";
import { prefixed } from "../../src/messages/mentions.js";
import { missingPenalty, missingThreshold } from "../../src/options/decide.js";
import { readingOptions } from "../../src/options/reading.js";
import { draftOf, previewOf } from "./drafts.js";

const COMMANDS = Object.keys(pageCommands) as CommandName[];
const TABLE = previewOf(["area|estimate|se", "A|1|0.1", "B|2|0.2"]);
const fieldsOf = (draft: Draft) => formOf(draft).sections.flatMap(({ fields }) => fields);

/** Drafts in which every option has a value, for each shape of file and each answer to the form's questions. */
function fullDrafts(command: CommandName): Draft[] {
  const unlocking = { replicateType: "fay", variances: "truncated", mse: "bootstrap" };
  const edits = Object.fromEntries(
    Object.keys(declarationsOf(command)).map((name) => [name, unlocking[partsOf(name)[1]] ?? "x"]),
  );
  const files = Object.fromEntries(rolesOf(command).map((role) => [role, TABLE]));
  const answers = Object.entries(SWITCHES).flatMap(([name, { answers }]) =>
    answers.map(([options]) => ({ [name]: options.split(" ")[0], [prefixed("against", name)]: options.split(" ")[0] })),
  );
  const withData = (["records", "areas"] as const).flatMap((shape) =>
    answers.map((answer) => ({
      ...draftOf(command, files, { ...edits, ...answer }),
      shapes: { data: shape, against: shape },
    })),
  );
  return [...withData, draftOf(command, {}, edits)];
}

describe.each(COMMANDS)("the form of %s", (command) => {
  const drafts = fullDrafts(command);

  test("can give the command every option that it declares", () => {
    const given = drafts.flatMap((draft) => Object.keys(formOf(draft).options));
    // The layer of the boundaries is chosen on their file's card.
    const reachable = new Set([...given, ...rolesOf(command), "mapLayer"]);
    expect(Object.keys(declarationsOf(command)).filter((name) => !reachable.has(name))).toEqual([]);
  });

  test("uses exactly the values that it shows, under labels that differ", () => {
    for (const draft of drafts) {
      const fields = fieldsOf(draft);
      const shown = fields.filter(({ name, value }) => value !== undefined && !(partsOf(name)[1] in SWITCHES));
      expect(formOf(draft).options).toEqual(Object.fromEntries(shown.map(({ name, value }) => [name, value])));
      expect(new Set(fields.map(({ name }) => labelOf(name))).size).toBe(fields.length);
    }
  });
});

test("every option, file role and option that a message names has a label, and no table names a stranger", () => {
  const declared = COMMANDS.flatMap((command) => Object.keys(declarationsOf(command)));
  const known = new Set([
    ...declared,
    ...Object.keys(readingOptions),
    ...Object.keys(SWITCHES),
    "elicit",
    "withholdBelow",
  ]);
  const mentioned = readdirSync("src", { recursive: true, encoding: "utf8" })
    .filter((path) => /\.tsx?$/.test(path) && !path.startsWith("cli"))
    .flatMap((path) => [...readFileSync(`src/${path}`, "utf8").matchAll(/mention\("(\w+)"/g)].map(([, key]) => key));
  expect([...known, ...mentioned].filter((name) => !(partsOf(name)[1] in LABELS))).toEqual([]);
  const listed = [LABELS, HELP, APPLIES, IN_THE_OPEN].flatMap(Object.keys);
  const bundled = Object.values(SWITCHES).flatMap(({ answers }) => answers.flatMap(([options]) => options.split(" ")));
  expect([...listed, ...bundled].filter((name) => !known.has(name))).toEqual([]);
});

test("messages speak of labels and files, not of flags", () => {
  expect(withLabels(missingThreshold().message)).toMatch(/^Give “Threshold”.* give “Number of areas”\.$/);
  expect(withLabels(missingPenalty().message)).toContain("the report’s “Find your penalty” helps");
  expect(withLabels("Add `neighbours: FILE`, set `frameSheet`, or use `againstSe`.")).toBe(
    "Add a file used as “Neighbouring areas”, set “Sheet”, or use “Standard error (validation)”.",
  );
});

test("a newcomer first sees few fields, and more come when they apply", () => {
  const open = (draft: Draft) => fieldsOf(draft).flatMap(({ name, isOpen }) => (isOpen ? [name] : []));
  const draft = draftOf("estimate", { data: TABLE });
  expect(open(draft)).toEqual([
    "area",
    "precision",
    "estimate",
    "se",
    "percent",
    "population",
    "covariates",
    "measure",
  ]);
  expect(open(withEdit(draft, "precision", "lower"))).toEqual(expect.arrayContaining(["lower", "upper", "moeLevel"]));
  expect(formOf(withEdit(draft, "precision", "lower")).options).toEqual({ area: "area", estimate: "estimate" });

  const decision = draftOf("decide", { data: TABLE }, { penalty: "5", costPerPerson: "9", cost: "" });
  const byNumber = withEdit(withEdit(decision, "selection", "top"), "costing", "cost");
  expect(open(byNumber)).toEqual(expect.arrayContaining(["top", "cost"]));
  expect(Object.keys(formOf(byNumber).options)).toEqual(["area", "estimate", "se"]);
});

test("emptying a field, or giving a sample size, does not change how the precision is given", () => {
  const draft = draftOf("estimate", { data: previewOf(["area|estimate|se|lower|upper|k", "A|2|1|0|4|9"]) });
  const edited = withEdit(withEdit(draft, "se", ""), "size", "k");
  expect(fieldsOf(edited).find(({ name }) => name === "precision")?.value).toBe("se");
});

test.each([
  [{ "survey.csv": 9, "census.csv": 90, "districts.csv": 20 }, ["data", "census", "frame"]],
  [{ "census-sample.csv": 9, "census.csv": 90 }, ["data", "census"]],
  [{ "part-0.csv": 90, "part-1.csv": 9 }, ["data", "frame"]],
  [{ "census-2021.csv": 90, "names.csv": 9 }, ["data", "frame"]],
  [{ "survey.csv": 9, "part-0.csv": 90, "part-1.csv": 90 }, ["data", "census", "census"]],
  [{ "people.csv": 90, "lookup.csv": 9, "adjacency.csv": 9, "a.geojson": 9 }, ["data", "lookup", "neighbours", "map"]],
])("the files %j are taken for %j", async (sizes, roles) => {
  const added = Object.entries(sizes).map(([name, size]) => new File(["x".repeat(size)], name));
  const { files } = await withFiles(EMPTY_DRAFT, added);
  expect(added.map((file) => files.find((chosen) => chosen.file === file)?.role)).toEqual(roles);
});
