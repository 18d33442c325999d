import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { COMMAND, folderWith } from "../support/command.js";

const squeezed = (text) => text.replace(/\s+/g, " ").trim();
const { scripts } = JSON.parse(readFileSync("package.json", "utf8"));

// The examples show what a terminal does, so the table is asked for. `npm ci` and `npm test` are run by .ci/run itself.
const SHELL = `set -e
areawise() { node "${COMMAND}" "$@" --format table; }
npm() { case "$*" in ci | test) ;; "run demo") ${scripts.demo.replace(/^node \S+/, "areawise")} ;; *) return 1 ;; esac; }
`;

test.each(["README.md", "docs/tutorial.md"])(
  "every command and snippet in %s runs, and prints what is shown",
  (page) => {
    const cwd = folderWith();
    cpSync("demo", join(cwd, "demo"), { recursive: true });
    mkdirSync(join(cwd, "node_modules"));
    symlinkSync(resolve("."), join(cwd, "node_modules/areawise"));
    const text = readFileSync(page, "utf8");
    const blocks = [...text.matchAll(/^```(\w+)\n(.*?)^```$/gms)];
    let printed = "";
    const run = (program, args) => {
      const { status, stdout, stderr } = spawnSync(program, args, { cwd, encoding: "utf8" });
      expect(status, `${args.at(-1)}\n${stderr}`).toBe(0);
      printed = squeezed(stdout);
    };
    for (const { 1: language, 2: code, index } of blocks) {
      if (language === "sh") run("bash", ["-c", SHELL + code]);
      else if (language === "json")
        writeFileSync(
          join(
            cwd,
            text
              .slice(0, index)
              .match(/[\w-]+\.json/g)
              .at(-1),
          ),
          code,
        );
      else if (language === "text") for (const part of code.split("…")) expect(printed).toContain(squeezed(part));
      else run(process.execPath, ["--input-type=module", "-e", transformSync(code, { loader: language }).code]);
    }
    expect(blocks.length).toBeGreaterThan(4);
  },
);

test("CI runs the README's own test command", () => {
  expect(readFileSync(".ci/run", "utf8")).toContain(/^npm ci && npm test/m.exec(readFileSync("README.md", "utf8"))[0]);
});

test("every link between the pages leads somewhere", () => {
  const pages = [
    "README.md",
    "demo/README.md",
    ...readdirSync("docs", { recursive: true }).map((name) => join("docs", name)),
  ];
  const links = pages
    .filter((page) => page.endsWith(".md"))
    .flatMap((page) =>
      [...readFileSync(page, "utf8").matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) =>
        join(dirname(page), target),
      ),
    );
  expect(links.filter((path) => !existsSync(path))).toEqual([]);
});
