import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { COMMAND, folderWith } from "../support/command.js";
import { codeBlocks, PAGES } from "./pages.js";

const squeezed = (text) => text.replace(/\s+/g, " ").trim();
const { scripts } = JSON.parse(readFileSync("package.json", "utf8"));

// The examples show what a terminal does, so the table is asked for. Installing, testing and measuring are left to
// .ci/run and bench/, and the app is written to a file rather than opened.
const SHELL = `set -e
areawise() { case "$1" in app) node "${COMMAND}" app --out app.html ;; *) node "${COMMAND}" "$@" --format table ;; esac; }
npm() { case "$*" in ci | test | "install --global ." | "run bench"*) ;; "run demo") ${scripts.demo.replace(/^node \S+/, "areawise")} ;; *) return 1 ;; esac; }
npx() { test "$1" = tsx && test -f "${resolve(".")}/$2"; }
`;

/** The library's reference has its own test, and other pages show only fragments of programs. */
const WHOLE_PROGRAMS = ["README.md", "docs/tutorial.md"];
const withCommands = PAGES.filter(({ text }) =>
  codeBlocks(text).some(({ language, code }) => language === "sh" && code.includes("areawise ")),
);

/** A simulation whose output is not shown need only run, so a few replications will do. */
const shortened = (code: string): string =>
  code.replace(/ --replications \d+/g, "").replace(/^areawise (simulate|plan)/gm, "$& --replications 4");

test.each(withCommands)("every command in $path runs, and prints what is shown", async ({ path, text }) => {
  const cwd = folderWith();
  cpSync("demo", join(cwd, "demo"), { recursive: true });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(resolve("."), join(cwd, "node_modules/areawise"));
  let printed: string | undefined;
  const run = async (program, args) => {
    printed = squeezed((await promisify(execFile)(program, args, { cwd, maxBuffer: 2 ** 26 })).stdout);
  };
  const blocks = codeBlocks(text);
  for (const [i, { language, code, before }] of blocks.entries()) {
    const isShown = blocks[i + 1]?.language === "text";
    if (language === "sh") await run("bash", ["-c", SHELL + (isShown ? code : shortened(code))]);
    else if (language === "json") writeFileSync(join(cwd, before.match(/[\w-]+\.json/g).at(-1)), code);
    else if (language === "text") for (const part of code.split("…")) expect.soft(printed).toContain(squeezed(part));
    else if (["js", "ts"].includes(language) && WHOLE_PROGRAMS.includes(path))
      await run(process.execPath, ["--input-type=module", "-e", transformSync(code, { loader: "ts" }).code]);
  }
  expect(printed).toBeDefined();
});

test("CI runs the README's own test command", () => {
  expect(readFileSync(".ci/run", "utf8")).toContain(/^npm ci && npm test/m.exec(readFileSync("README.md", "utf8"))[0]);
});
