import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../support/command.js";

test("the result is the same whether the compiled code is absent, kept, damaged or cannot be written", () => {
  const folder = folderWith({ "areas.csv": "area,yes,n\nA,3,20\nB,9,30\nC,1,25\nD,14,40\n" });
  for (const name of ["areawise.cjs", "command.cjs"]) cpSync(join("dist", name), join(folder, name));
  const run = () => {
    const args = "areawise.cjs decide areas.csv --area area --count yes --size n --threshold 20% --penalty 5";
    const { status, stdout, stderr } = spawnSync(process.execPath, args.split(" "), { cwd: folder, encoding: "utf8" });
    return { status, stdout, stderr };
  };
  const first = run();
  expect(first.status).toBe(0);
  const compiled = join(folder, "compiled");
  const [kept, ...others] = readdirSync(compiled).map((name) => join(compiled, name));
  expect(others).toEqual([]);
  expect(run()).toEqual(first);

  writeFileSync(kept, readFileSync(kept).subarray(0, 5000));
  expect(run()).toEqual(first);
  expect(readFileSync(kept).length).toBeGreaterThan(5000);

  rmSync(compiled, { recursive: true });
  writeFileSync(compiled, "a file where the folder would be");
  expect(run()).toEqual(first);
});
