#!/usr/bin/env node
import { CommanderError } from "commander";
import { VERSION } from "../analysis/version.js";
import { AreawiseError } from "../messages/errors.js";
import { withFlags } from "../report/words/flags.js";
import { parseArguments } from "./flags.js";
import { isOutOfMemory, outOfMemoryError } from "./out-of-memory.js";
import { clearProgress } from "./progress.js";
import { run } from "./run.js";
import { print, STANDARD_ERROR } from "./streams.js";
import { printable } from "./views/layout.js";

const BAD_INPUT = 2;
const OUR_FAULT = 1;

function statusOf(error: unknown): number {
  clearProgress();
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  if (error instanceof AreawiseError) {
    print(STANDARD_ERROR, `Error: ${withFlags(error.message).split("\n").map(printable).join("\n")}\n`);
    return BAD_INPUT;
  }
  print(
    STANDARD_ERROR,
    `This is a fault in areawise ${VERSION}, not in your data. Please report it, with the command that you ran.\n${(error as Error)?.stack ?? error}\n`,
  );
  return OUR_FAULT;
}

parseArguments(process.argv.slice(2))
  .then((invocation) => (invocation ? run(invocation) : 0))
  .catch((error) => statusOf(isOutOfMemory(error) ? outOfMemoryError() : error))
  .then((status) => {
    process.exitCode = status;
  });
