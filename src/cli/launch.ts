#!/usr/bin/env node
// For a small table, compiling the command is most of the time. So the first run of each subcommand leaves its compiled
// code beside the source, if it may write there, and later runs start from that. Node 20 has no such cache of its own.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Script } from "node:vm";

/** The hash of the command's code, since V8 itself checks only its length. */
declare const BUILD: string;

const folder = dirname(import.meta.filename);
const filename = join(folder, "command.cjs");
const name = process.argv[2];
const cache = join(folder, "compiled", [name, BUILD, process.version, process.platform, process.arch].join("-"));
const isCached = /^[a-z][a-z-]*$/.test(name ?? "") && !process.argv.some((word) => /^(help|-h|--help)$/.test(word));

const cachedData = isCached ? orNothing(() => readFileSync(cache)) : undefined;
const source = `(function (require, __filename) {${readFileSync(filename, "latin1")}\n})`;
const script = new Script(source, { filename, cachedData });
if (isCached && script.cachedDataRejected !== false) process.once("exit", (status) => status === 0 && orNothing(save));
script.runInThisContext()(require, filename);

function save(): void {
  mkdirSync(dirname(cache), { recursive: true });
  const draft = `${cache}.${process.pid}`;
  writeFileSync(draft, script.createCachedData());
  renameSync(draft, cache);
}

/** The cache saves only time, so being unable to read or write it is no error. */
function orNothing<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
