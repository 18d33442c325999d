import { validate } from "../../api/validate.js";
import { resolveOptions, toggle } from "../../options/declare.js";
import { validateGroups } from "../../validation/options.js";
import type { Command } from "../command.js";
import { validateText } from "../views/validate.js";

const FAILED_VERDICT = 3;

const shellOptions = {
  strict: toggle(`exit with status ${FAILED_VERDICT} if the verdict is a failure; too little evidence is none`),
} as const;

export const command: Command = {
  groups: { ...validateGroups, Verdict: { ...validateGroups.Verdict, ...shellOptions } },
  example:
    "areawise validate estimates.csv --against demo/check.csv --against-area county --against-value score --against-below 600",
  run(data, { strict: asked, ...given }) {
    const { strict } = resolveOptions(shellOptions, { strict: asked });
    const result = validate(data ?? [], given);
    return {
      result,

      text: (width) => validateText(result, width),
      status: strict && result.summary.failed ? FAILED_VERDICT : 0,
    };
  },
};
