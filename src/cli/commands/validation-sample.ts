import { validationSample } from "../../api/validation-sample.js";
import { validationSampleGroups } from "../../validation/sample/options.js";
import type { Command } from "../command.js";
import { validationSampleText } from "../views/validation-sample.js";

export const command: Command = {
  groups: validationSampleGroups,
  example: "areawise validation-sample estimates.csv --thin 10 --shortfall 20% --out areas.csv",
  run(data, given) {
    const result = validationSample(data ?? [], given);
    return { result, text: (width) => validationSampleText(result, width) };
  },
};
