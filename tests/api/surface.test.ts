import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { libraryPage, librarySurface, readLibrary } from "../../scripts/reference/library.js";
import { optionsPage, optionsSurface } from "../../scripts/reference/options.js";

const library = readLibrary();

// A line may be added to the snapshot (vitest -u), but none may change or go: programs rely on each.
test("the public surface is the promised one", async () => {
  const promised = readFileSync("tests/api/surface.txt", "utf8").split("\n");
  await expect(`${[...librarySurface(library), ...(await optionsSurface(promised))].join("\n")}\n`).toMatchFileSnapshot(
    "surface.txt",
  );
});

test("the reference pages are those that `npm run docs` makes", async () => {
  expect(readFileSync("docs/options.md", "utf8")).toBe(await optionsPage());
  expect(readFileSync("docs/library.md", "utf8")).toBe(libraryPage(library));
});
