import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { format } from "node:util";
import ts from "typescript";
import { afterAll, beforeAll, expect, test } from "vitest";
import { buildTypes } from "../../scripts/build-types.js";
import * as areawise from "../../src/index.js";
import { decideOptions } from "../../src/options/decide.js";

const project = mkdtempSync(join(tmpdir(), "areawise-types-"));
const settings = {
  strict: true,
  noEmit: true,
  module: ts.ModuleKind.Node16,
  target: ts.ScriptTarget.ES2022,
  lib: ["lib.es2022.d.ts"],
  types: [],
};
let checker: ts.TypeChecker;
let exported: ts.Symbol[];

beforeAll(async () => {
  const installed = join(project, "node_modules/areawise");
  await buildTypes(join(installed, "dist"));
  cpSync("package.json", join(installed, "package.json"));
  const entry = join(installed, "dist/index.d.ts");
  const program = ts.createProgram([entry], settings);
  checker = program.getTypeChecker();
  exported = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    .map((symbol) => checker.getAliasedSymbol(symbol));
}, 180_000);
afterAll(() => rmSync(project, { recursive: true }));

/** What the compiler says of some files in a project that has installed the package. */
function complaints(files: Record<string, string>): string {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(project, name), text);
  const paths = Object.keys(files).map((name) => join(project, name));
  return ts.formatDiagnostics(
    ts.getPreEmitDiagnostics(ts.createProgram(paths, settings)),
    ts.createCompilerHost(settings),
  );
}

const commentOf = (symbol) => ts.displayPartsToString(symbol.getDocumentationComment(checker));
const typeNamed = (name) => checker.getDeclaredTypeOfSymbol(exported.find((symbol) => symbol.name === name));
const functions = () => exported.filter(({ flags }) => flags & ts.SymbolFlags.Function);
const examplesOf = (symbol) =>
  symbol.getJsDocTags().flatMap(({ name, text }) => (name === "example" ? [ts.displayPartsToString(text)] : []));

test("mistakes do not compile, and sound calls do, as an ES module and as CommonJS", () => {
  const calls = readFileSync("tests/api/consumer/calls.ts", "utf8");
  expect(complaints({ "calls.mts": calls, "calls.cts": calls })).toBe("");
}, 60_000);

test("each function takes every call that its promised signatures allow", () => {
  const promised = [...readFileSync("tests/api/surface.txt", "utf8").matchAll(/^(\w+)\((.*)\): (.*)$/gm)];
  const lines = promised.map(
    ([, name, parameters, result], k) =>
      `export const f${k} = (${parameters}): ${result} => ${name}(${parameters.match(/\w+(?=\??:)/g)});`,
  );
  expect(lines.length).toBeGreaterThanOrEqual(12);
  const program = [
    `import { ${exported.map(({ name }) => name)} } from "areawise";`,
    "type FileContent = Uint8Array | ArrayBuffer | string;",
    "type Table = Exclude<TableData, readonly object[] | Record<string, ArrayLike<unknown>>>;",
    "type Boundaries = { name: string; sha256: string | null; features: object[] };",
    ...lines,
  ];
  expect(complaints({ "promised.mts": program.join("\n") })).toBe("");
}, 60_000);

test("every option and every field of every result has a doc comment", () => {
  const fields = new Map<string, string>();
  const seen = new Set<ts.Type>();
  const visit = (type, path, isResult) => {
    if (seen.has(type)) return;
    seen.add(type);
    if (type.isUnion()) for (const part of type.types) visit(part, path, isResult);
    else if (checker.isArrayLikeType(type)) visit(type.getNumberIndexType() ?? type, `${path}[]`, isResult);
    else if (type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) {
      for (const field of type.getProperties()) {
        // The keys of a Record have no declaration, and so no place for a comment.
        if (field.declarations?.length || !isResult) fields.set(`${path}.${field.name}`, commentOf(field));
        if (isResult) visit(checker.getTypeOfSymbol(field), `${path}.${field.name}`, true);
      }
    }
  };
  for (const { name } of exported)
    if (/(Options|Result)$/.test(name)) visit(typeNamed(name), name, name.endsWith("Result"));
  expect([...fields.keys()]).toEqual(
    expect.arrayContaining(["ValidateOptions.againstWeight", "DecideResult.summary.budget.provisions[].granted"]),
  );
  expect([...fields].filter(([, comment]) => comment === "").map(([path]) => path)).toEqual([]);
});

test("an option's comment is its help, with its default", () => {
  const direction = typeNamed("DecideOptions").getProperty("direction");
  expect(commentOf(direction).toLowerCase()).toContain(decideOptions.direction.help);
  expect(direction.getJsDocTags().map(({ text }) => ts.displayPartsToString(text))).toEqual(['`"above"`']);
});

test("every function has an example, and the examples compile", () => {
  expect(functions().filter((symbol) => examplesOf(symbol).length === 0)).toEqual([]);
  const program = [
    `import { ${functions().map(({ name }) => name)} } from "areawise";`,
    "declare const console: { log(...values: unknown[]): void };",
    ...functions().flatMap((symbol) => examplesOf(symbol).map((example) => `{\n${example}\n}`)),
  ];
  expect(complaints({ "examples.mts": program.join("\n") })).toBe("");
}, 60_000);

test("each example prints what its comments say", async () => {
  for (const example of functions().flatMap(examplesOf)) {
    const printed = [];
    const scope = { ...areawise, console: { log: (...values) => printed.push(format(...values)) } };
    await new Function(...Object.keys(scope), `return (async () => {\n${example}\n})();`)(...Object.values(scope));
    expect(printed.length, example).toBeGreaterThan(0);
    expect.soft(printed, example).toEqual([...example.matchAll(/; \/\/ (.*)$/gm)].map(([, output]) => output));
  }
}, 60_000);
