import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { withLabels } from "../../src/app/parts/labels.js";
import { commands } from "../../src/cli/commands.js";
import { outputOptions } from "../../src/cli/shell-options.js";
import { estimate } from "../../src/index.js";
import { mention } from "../../src/messages/mentions.js";
import { readingOptions } from "../../src/options/reading.js";
import { withFlags } from "../../src/report/words/flags.js";

function messageOf(action) {
  try {
    action();
  } catch (error) {
    return error.message;
  }
}

test("the library, the command and the page each spell an option their own way", () => {
  const message = messageOf(() => estimate([], { area: "a", estimate: "y", moe: "m" }));
  expect(message).toMatch(/^`moe` needs `moeLevel`/);
  expect(withFlags(message)).toMatch(/^--moe needs --moe-level/);
  expect(withLabels(message)).toMatch(/^“Margin of error” needs “Confidence level of the margin”/);
});

test("a value is spelt with its option", () => {
  expect(withFlags(mention("method", "logit"))).toBe("--method logit");
  expect(withFlags(mention("frame", "FILE"))).toBe("--frame FILE");
  expect(withFlags(mention("againstPercent", false))).toBe("--no-against-percent");
  expect(withFlags(mention("where", "a b=`c`"))).toBe('--where "a b=`c`"');
  expect(withLabels(mention("method", "logit"))).toBe("“Model” set to logit");
});

test("the user's own text is never respelt", () => {
  const message = messageOf(() => estimate([{ a: "x", y: 1 }], { area: "`size`", estimate: "y", se: "y" }));
  expect(withFlags(message)).toContain('no column "`size`", which --area names');
});

const sources = readdirSync("src", { recursive: true, encoding: "utf8" })
  .filter((path) => /\.tsx?$/.test(path))
  .map((path) => ({ path: path.replaceAll("\\", "/"), text: readFileSync(`src/${path}`, "utf8") }));

test("no step below the shells names a flag", () => {
  const steps = sources.filter(({ path }) => !/^(cli|app|report)\//.test(path));
  expect(
    steps.filter(({ text }) => /(?<![\w[\])-])--(?:[a-z]{2}|\$\{)(?!\w* [<>=])/.test(text)).map(({ path }) => path),
  ).toEqual([]);
});

test("every option that a message mentions exists", async () => {
  const groups = await Promise.all(Object.values(commands).map(async ({ load }) => (await load()).command.groups));
  const keys = new Set([outputOptions, readingOptions, ...groups.flatMap(Object.values)].flatMap(Object.keys));
  const mentioned = sources.flatMap(({ text }) => [...text.matchAll(/mention\("(\w+)"/g)].map(([, key]) => key));
  expect(mentioned.length).toBeGreaterThan(100);
  expect(mentioned.filter((key) => !keys.has(key))).toEqual([]);
});
