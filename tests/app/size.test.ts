import { statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { areawise, folderWith } from "../support/command.js";

test("the empty page is under 1.3 MB, so that it can be e-mailed", () => {
  const cwd = folderWith();
  expect(areawise("app --out page.html", { cwd }).status).toBe(0);
  expect(statSync(join(cwd, "page.html")).size).toBeLessThan(1_300_000);
});
