import ts from "typescript";
import { cell } from "./markdown.js";

interface Shape {
  name: string;
  about: string;
  /** The named shapes whose fields it also has. */
  bases: string[];
  fields: { name: string; type: string; about: string }[];
}

export interface Library {
  exports: string[];
  functions: { name: string; signatures: string[]; about: string; examples: string[] }[];
  shapes: Shape[];
  errorCodes: string[];
}

/** Reads the exports, and every shape that a result can hold, from the source's own types and comments. */
export function readLibrary(): Library {
  const { options } = ts.parseJsonConfigFileContent(
    ts.readConfigFile("tsconfig.json", ts.sys.readFile).config,
    ts.sys,
    ".",
  );
  const program = ts.createProgram(["src/index.ts"], options);
  const checker = program.getTypeChecker();
  const entry = checker.getSymbolAtLocation(program.getSourceFile("src/index.ts") as ts.SourceFile) as ts.Symbol;
  const exported = checker
    .getExportsOfModule(entry)
    .map((symbol) => checker.getAliasedSymbol(symbol))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const aboutOf = (symbol: ts.Symbol): string => ts.displayPartsToString(symbol.getDocumentationComment(checker));
  const isOurs = (symbol: ts.Symbol | undefined): symbol is ts.Symbol =>
    symbol?.declarations?.some(
      (node) => ts.isInterfaceDeclaration(node) && !node.getSourceFile().fileName.includes("node_modules"),
    ) ?? false;

  const shapes = new Map<ts.Symbol, Shape>();
  /** A type as text, with aliases of choices written out; the interfaces that it names are described in turn. */
  const describe = (type: ts.Type): string => {
    if (type.isUnion()) {
      const parts = [
        ...new Set(type.types.map((part) => (part.flags & ts.TypeFlags.BooleanLiteral ? "boolean" : describe(part)))),
      ];
      return parts
        .filter((part) => part !== "undefined")
        .sort((a, b) => Number(a === "null") - Number(b === "null") || (a < b ? -1 : 1))
        .join(" | ");
    }
    if (checker.isArrayType(type))
      return `${describe(checker.getTypeArguments(type as ts.TypeReference)[0]).replace(/^[^{].* \| .*/, "($&)")}[]`;
    if (isOurs(type.symbol)) return addShape(type);
    const properties =
      type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) && !checker.isTupleType(type)
        ? checker.getPropertiesOfType(type)
        : [];
    if (properties.length === 0) return checker.typeToString(type);
    return `{ ${properties.map((property) => `${property.name}: ${describe(checker.getTypeOfSymbol(property))}`).join("; ")} }`;
  };
  const addShape = (type: ts.Type): string => {
    const { symbol } = type;
    if (shapes.has(symbol)) return symbol.name;
    const shape: Shape = { name: symbol.name, about: aboutOf(symbol), bases: [], fields: [] };
    shapes.set(symbol, shape);
    const bases = (type.getBaseTypes() ?? []).filter((base) => isOurs(base.symbol));
    shape.bases = bases.map(addShape);
    for (const property of checker.getPropertiesOfType(type)) {
      if (bases.some((base) => base.getProperty(property.name)?.valueDeclaration === property.valueDeclaration))
        continue;
      const name = `${property.name}${property.flags & ts.SymbolFlags.Optional ? "?" : ""}`;
      shape.fields.push({ name, type: describe(checker.getTypeOfSymbol(property)), about: aboutOf(property) });
    }
    return symbol.name;
  };

  const results = exported.filter(({ name }) => name.endsWith("Result"));
  for (const symbol of results.sort(
    (a, b) => Number(b.name === "EstimateResult") - Number(a.name === "EstimateResult"),
  ))
    describe(checker.getDeclaredTypeOfSymbol(symbol));
  const functions = exported
    .filter((symbol) => symbol.flags & ts.SymbolFlags.Function)
    .map((symbol) => ({
      name: symbol.name,
      signatures: checker
        .getTypeOfSymbol(symbol)
        .getCallSignatures()
        .map((signature) => `${symbol.name}${signatureText(signature.getDeclaration())}`),
      about: aboutOf(symbol),
      examples: symbol
        .getJsDocTags()
        .flatMap(({ name, text }) => (name === "example" ? [ts.displayPartsToString(text)] : [])),
    }));
  const codes = checker.getDeclaredTypeOfSymbol(exported.find(({ name }) => name === "ErrorCode") as ts.Symbol);
  return {
    exports: exported.map(({ name }) => name),
    functions,
    shapes: [...shapes.values()],
    errorCodes: describe(codes).replaceAll('"', "").split(" | "),
  };
}

/**
 * A function's parameters and result. Type parameters serve only to check the literals in a call, as in
 * `DecideOptions & EnoughToDecide<Given>`. Any value of the plain type passes such a check, so it is left out.
 */
function signatureText({ parameters, type }: ts.SignatureDeclaration): string {
  const plain = parameters.map((parameter) => parameter.getText().replace(/ & \w+<\w+>$/, ""));
  return `(${plain.join(", ")}): ${type?.getText()}`;
}

const INTRODUCTION = `# The library

<!-- Written by scripts/make-reference.ts from the source's declarations. Change those, not this. -->

Each command except \`demo\` and \`app\` is also a function, with the same [options](options.md), in camelCase, and the same result. The data are
rows as objects, named columns (arrays or typed arrays), or a file opened by \`readTable\`. Options that name a file on the
command line, such as \`frame\`, take such data instead. The library runs in Node and in a browser, opens no files and prints
nothing. Results are plain JSON, with \`null\` for what is missing.

Both \`import { decide } from "areawise"\` and \`require("areawise")\` work, with types. The types reject a call to \`decide\`
that lacks its threshold or penalty, and a misspelt name in \`compare\`. Text that is known only at run time is checked then.
A range such as \`"5..20"\` may also be the pair \`[5, 20]\`, except in \`simulate\`, where an array of penalties is a list.`;

export function libraryPage({ functions, shapes, errorCodes }: Library): string {
  const blocks = [INTRODUCTION, "## Functions"];
  for (const { name, signatures, about, examples } of functions) {
    blocks.push(
      `### ${name}`,
      about,
      ...[signatures.join("\n"), ...examples].map((code) => `\`\`\`ts\n${code}\n\`\`\``),
    );
  }
  blocks.push(
    "## Errors",
    "Bad input or options throw an `AreawiseError`. Its `message` names options as a program writes them; its `place` has the `file`, `line`, `column` and `value`, as far as they are known; and its `code` is one of:",
    `${errorCodes.map((code) => `\`${code}\``).join(", ")}.`,
    "## Results",
    "A field marked `?` is there only where it applies.",
  );
  for (const { name, about, bases, fields } of shapes) {
    const inherited = bases.map((base) => `It has the fields of [${base}](#${base.toLowerCase()}).`);
    const rows = fields.map((field) => `| \`${field.name}\` | \`${cell(field.type)}\` | ${cell(field.about)} |`);
    blocks.push(
      `### ${name}`,
      [about, ...inherited].join(" ").trim(),
      rows.length > 0 ? ["| Field | Type | Meaning |", "|---|---|---|", ...rows].join("\n") : "",
    );
  }
  return `${blocks.filter((block) => block !== "").join("\n\n")}\n`;
}

/** What programs may rely on: the exports, their signatures, the error codes and every field of every result. */
export function librarySurface({ exports, functions, shapes, errorCodes }: Library): string[] {
  const fields = shapes.flatMap(({ name, bases, fields: own }) => [
    ...bases.map((base) => `${name} extends ${base}`),
    ...own.map((field) => `${name}.${field.name}: ${field.type}`),
  ]);
  return [
    ...exports.map((name) => `export ${name}`),
    ...functions.flatMap(({ signatures }) => signatures),
    ...errorCodes.map((code) => `error ${code}`),
    ...fields.sort(),
  ];
}
