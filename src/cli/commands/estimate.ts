import { estimateStudy, prepareStudy } from "../../api/estimate.js";
import { estimateGroups } from "../../options/estimate.js";
import type { Command } from "../command.js";
import { estimateText } from "../views/estimate.js";

export const command: Command = {
  groups: estimateGroups,
  example:
    "areawise estimate demo/schools.csv --area county --value score --below 600 --weight weight --frame demo/counties.csv --covariates meals --out estimates.csv",
  run(data, given) {
    const study = prepareStudy(data ?? [], given);
    const result = estimateStudy(study);
    return { result, map: study.map, text: (width) => estimateText(result, width) };
  },
};
