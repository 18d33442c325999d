import { relative } from "node:path";
import type { DecideResult } from "../../analysis/results/decide-result.js";
import { demo } from "../../api/demo.js";
import { openTable } from "../../io/open.js";
import { readColumns } from "../../io/table/columns.js";
import { counted } from "../../messages/notices.js";
import { decideOptions } from "../../options/decide.js";
import { commandLine } from "../../report/words/command-line.js";
import type { Command } from "../command.js";
import { packageFile } from "../package-files.js";
import { fileSource } from "../sources.js";
import { page, paragraph } from "../views/layout.js";
import { command as decide, runDecide } from "./decide.js";

const INTRODUCTION =
  "Which of California's counties have too many schools that score below 600? This uses a real sample of schools (California Department of Education), with the share of pupils on subsidised meals as a covariate. It runs:";

export const command: Command = {
  groups: decide.groups,
  example: "areawise demo --penalty 2..5 --out report.html",
  preset: () => ({
    file: demoPath(demo.files.data),
    options: { ...demo.options, frame: demoPath(demo.files.frame), map: demoPath(demo.files.map) },
  }),
  async run(data, given) {
    const output = await runDecide(data, given);
    const isDemoOutcome =
      given.value === demo.options.value &&
      Number(given.below) === demo.options.below &&
      given.where === undefined &&
      given.by === undefined;
    const score = isDemoOutcome ? await scoreAgainstTruth(output.result) : [];
    const ran = (width: number): string => commandLine(output.result.provenance, decideOptions, Math.min(width, 100));
    return {
      ...output,
      text: (width) =>
        page(paragraph([INTRODUCTION], width), ran(width), output.text(width).trimEnd(), paragraph(score, width)),
    };
  },
};

function demoPath(name: string): string {
  const path = packageFile(`demo/${name}`);
  const fromHere = relative(process.cwd(), path);
  return fromHere.startsWith("..") ? path : fromHere;
}

/** Every school's score is known, so the demo can say how its decisions fared. */
async function scoreAgainstTruth({ areas, summary }: DecideResult): Promise<string[]> {
  const { threshold, direction, unit } = summary;
  if (threshold === null) return [];
  const {
    texts: [counties],
    numbers: [rates],
  } = readColumns(await openTable(fileSource(demoPath(demo.files.truth))), {
    texts: [0],
    numbers: [{ column: 1 }],
  });
  const truth = new Map(
    Array.from(counties.codes, (code, row) => [
      counties.levels[code],
      rates.values[row] * (unit === "percent" ? 100 : 1),
    ]),
  );
  const isBeyond = (value: number | null | undefined): boolean =>
    typeof value === "number" && (direction === "above" ? value > threshold : value < threshold);
  const tally = (acts: (area: (typeof areas)[number]) => boolean): string => {
    const missed = areas.filter((area) => isBeyond(truth.get(area.area)) && !acts(area)).length;
    const needless = areas.filter((area) => !isBeyond(truth.get(area.area)) && acts(area)).length;
    return `miss ${missed} of them and act needlessly in ${needless}`;
  };
  return [
    `Here the truth is known: ${counted(areas.filter(({ area }) => isBeyond(truth.get(area))).length, "county is", "counties are")} in need.`,
    `${typeof summary.budget?.available === "number" ? "Funding every selected area would" : "These actions"} ${tally(({ action }) => action === "intervene")};`,
    `comparing the estimates with the threshold would ${tally(({ estimate }) => isBeyond(estimate))}.`,
  ];
}
