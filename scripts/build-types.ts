// Writes the package's type declarations, with each option's help as its doc comment.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, posix, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import ts from "typescript";
import type { Declarations } from "../src/options/declare.js";
import { optionComment } from "./reference/option-comments.js";

export async function buildTypes(dist: string): Promise<void> {
  const write = (path: string, text: string): void => {
    mkdirSync(dirname(join(dist, path)), { recursive: true });
    writeFileSync(join(dist, path), text);
  };
  for (const [module, text] of reachableFromIndex(emitDeclarations()))
    write(`types/${module}.d.ts`, await withOptionComments(module, text));
  // Both kinds of module can import CommonJS, so one set of declarations, marked as that, serves both entry points.
  write("types/package.json", '{ "type": "commonjs" }\n');
  for (const entry of ["index.d.ts", "index.d.cts"]) write(entry, 'export * from "./types/index.js";\n');
}

/** The text of each module's declarations, by its path under src/ without the ending. */
function emitDeclarations(): Map<string, string> {
  const { config } = ts.readConfigFile("tsconfig.types.json", ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, ".");
  const modules = new Map<string, string>();
  const { diagnostics } = ts
    .createProgram(fileNames, options)
    .emit(undefined, (path, text) => modules.set(path.replace(/^.*dist\/types\/|\.d\.ts$/g, ""), text));
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  return modules;
}

function reachableFromIndex(modules: ReadonlyMap<string, string>): Map<string, string> {
  const reached = new Map<string, string>();
  const visit = (module: string): void => {
    if (reached.has(module)) return;
    const text = modules.get(module);
    if (text === undefined) throw new Error(`The published types refer to ${module}, which is not in the package.`);
    reached.set(module, text);
    for (const { fileName } of ts.preProcessFile(text).importedFiles)
      visit(posix.join(posix.dirname(module), fileName.replace(/\.js$/, "")));
  };
  visit("index");
  return reached;
}

/**
 * A type such as `OptionsOf<typeof decideOptions>` inherits the comments on the properties of `decideOptions`,
 * so that is where they are written.
 */
async function withOptionComments(module: string, text: string): Promise<string> {
  const constants = new Set([...text.matchAll(/= OptionsOf<typeof (\w+)>/g)].map(([, name]) => name));
  if (constants.size === 0) return text;
  const exported = await import(pathToFileURL(resolve(`src/${module}.ts`)).href);
  const groups: Record<string, Declarations> = exported[Object.keys(exported).find(isGroups) ?? ""] ?? {};
  const file = ts.createSourceFile(module, text, ts.ScriptTarget.Latest, true);
  const variables = file.statements.filter(ts.isVariableStatement).flatMap((one) => one.declarationList.declarations);
  let commented = text;
  // From the last to the first, so that an insertion does not move the places that are still to come.
  for (const { name, type } of variables.reverse()) {
    if (!constants.has(name.getText()) || !type || !ts.isTypeLiteralNode(type)) continue;
    for (const member of type.members.toReversed()) {
      const key = member.name?.getText() ?? "";
      const [heading, group] = Object.entries(groups).find(([, options]) => key in options) ?? [];
      const comment = optionComment((group ?? exported[name.getText()])[key], heading);
      commented = `${commented.slice(0, member.pos)}\n${comment}\n    ${commented.slice(member.getStart())}`;
    }
  }
  return commented;
}

/** A module of options exports them under the help's headings too, as `decideGroups` is for `decideOptions`. */
function isGroups(name: string): boolean {
  return name.endsWith("Groups");
}
