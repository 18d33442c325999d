import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { PAGES } from "./pages.js";

const links = PAGES.flatMap(({ path, text }) =>
  [...text.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([, file, heading]) => ({
    from: path,
    to: file ? join(dirname(path), file) : path,
    heading,
  })),
);

/** The anchors that GitHub makes of a page's headings. */
function anchorsOf(page: string): string[] {
  const { text } = PAGES.find(({ path }) => path === page);
  return [...text.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, "")
      .replaceAll(" ", "-"),
  );
}

test("every link leads to a file, and to a heading if it names one", () => {
  expect(links.filter(({ to, heading }) => !existsSync(to) || (heading && !anchorsOf(to).includes(heading)))).toEqual(
    [],
  );
});

test("every page is linked from another", () => {
  const linked = new Set(["README.md", ...links.filter(({ from, to }) => from !== to).map(({ to }) => to)]);
  expect(PAGES.map(({ path }) => path).filter((path) => !linked.has(path))).toEqual([]);
});
