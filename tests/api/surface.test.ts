import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { libraryPage, librarySurface, readLibrary } from "../../scripts/reference/library.js";
import { optionsPage, optionsSurface } from "../../scripts/reference/options.js";

const library = readLibrary();

// A line may be added to the snapshot (vitest --update), but none may change or go: programs rely on each.
test("the public surface is the promised one", async () => {
  const promised = readFileSync("tests/api/surface.txt", "utf8").split("\n");
  await expect(
    `${[...withEarlierLines(librarySurface(library), promised), ...(await optionsSurface(promised))].join("\n")}\n`,
  ).toMatchFileSnapshot("surface.txt");
});

test("the reference pages are those that `npm run docs` makes", async () => {
  expect(readFileSync("docs/options.md", "utf8")).toBe(await optionsPage());
  expect(readFileSync("docs/library.md", "utf8")).toBe(libraryPage(library));
});

/** Where a field has gained possible values, its earlier lines stay for as long as it still has all that they name. */
function withEarlierLines(lines, promised) {
  const valuesOf = (line) => line.match(/"[^"]*"/g) ?? [];
  const shapeOf = (line) => line.replace(/"[^"]*"( \| "[^"]*")*/g, "values");
  const stillTrue = (line) => (earlier) =>
    shapeOf(earlier) === shapeOf(line) && valuesOf(earlier).every((value) => valuesOf(line).includes(value));
  return lines.flatMap((line) => [...new Set([...promised.filter(stillTrue(line)), line])]);
}
