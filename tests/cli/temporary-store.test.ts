import { readdirSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { temporaryStore } from "../../src/cli/temporary-store.js";
import { folderWith } from "../support/command.js";

test.each([3, 40])("%i MB can be read at any offset, and no file is left to find", (megabytes) => {
  const folder = folderWith({});
  for (const name of ["TMPDIR", "TEMP"]) vi.stubEnv(name, folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  function* chunks() {
    const chunk = new Uint8Array(2 ** 20);
    for (let at = 0; at < megabytes; at++) yield chunk.fill(at);
  }
  const { size, slice } = temporaryStore(chunks());
  expect(size).toBe(megabytes * 2 ** 20);
  expect([...slice(2 ** 20 - 1, 2 ** 20 + 1), ...slice(size - 1, size + 5)]).toEqual([0, 1, megabytes - 1]);
  expect(readdirSync(folder)).toEqual([]);
});
