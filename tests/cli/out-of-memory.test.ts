import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { COMMAND, folderWith } from "../support/command.js";

function withSmallHeap(rows: string[], flags: string) {
  const cwd = folderWith({ "t.csv": `area,y,se\n${rows.join("")}` });
  const args = `estimate t.csv --area area --method direct ${flags}`.split(" ");
  const heap = ["--max-old-space-size=24", "--max-semi-space-size=1"];
  return spawnSync(process.execPath, [...heap, COMMAND, ...args], { cwd, encoding: "utf8", maxBuffer: 2 ** 28 });
}
const MARK = 'if (require("node:worker_threads").isMainThread) console.error("started");';
const rowsOf = (area: (row: number) => string) => Array.from({ length: 300_000 }, (_, row) => `${area(row)},2,1\n`);

test("a full heap ends in our message, and not in the engine's", () => {
  const { status, stdout, stderr } = withSmallHeap(
    rowsOf((row) => `A${row}`),
    "--estimate y --se se",
  );
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(/^Error: There is not enough memory[^\n]*\n$/);
});

test("a large file whose areas are many begins in one process, and ends in another with the same result", () => {
  const note = "x".repeat(250);
  const rows = Array.from({ length: 100_000 }, (_, row) => `A${row},${row % 7},1,${note}\n`);
  const cwd = folderWith({ "t.csv": `area,y,se,note\n${rows.join("")}`, "mark.cjs": MARK });
  const run = (area: string, megabytes: number) => {
    const args = `estimate t.csv --area ${area} --value se --method direct`.split(" ");
    const node = [`--max-old-space-size=${megabytes}`, "--max-semi-space-size=1", "--require", "./mark.cjs"];
    const { status, stdout, stderr } = spawnSync(process.execPath, [...node, COMMAND, ...args], {
      cwd,
      encoding: "utf8",
      maxBuffer: 2 ** 28,
    });
    return { status, stdout, processes: stderr.match(/^started$/gm).length };
  };
  expect(run("y", 700)).toMatchObject({ status: 0, processes: 1 });
  const [moved, alone] = [run("area", 700), run("area", 2000)];
  expect([moved.status, moved.processes, alone.processes]).toEqual([0, 2, 1]);
  expect(moved.stdout === alone.stdout).toBe(true);
});

test("a watched run that fits gives its result, and its own errors", () => {
  const rows = rowsOf((row) => `A${row % 2}`);
  const { status, stdout } = withSmallHeap(rows, "--value y");
  expect(status).toBe(0);
  expect(stdout).toContain("\nA1,150000,");
  expect(withSmallHeap(rows, "--value z")).toMatchObject({ status: 2, stderr: expect.stringMatching(/no column "z"/) });
});
