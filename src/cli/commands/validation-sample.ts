import { validationSampleGroups } from "../../api/options/validation-sample.js";
import { validationSample } from "../../api/validate/validation-sample.js";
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
