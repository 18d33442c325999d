import { relative } from "node:path";
import { demo, povertyDemo } from "../../api/demo.js";
import { openTable } from "../../io/open.js";
import { readColumns } from "../../io/table/columns.js";
import { decideOptions } from "../../options/decide.js";
import { commandLine } from "../../report/words/command-line.js";
import type { Command } from "../command.js";
import { packageFile } from "../package-files.js";
import { fileSource } from "../sources.js";
import { page, paragraph } from "../views/layout.js";
import { command as decide, runDecide } from "./decide.js";
import { accuracyAgainstTruth, nextSteps, scoreAgainstTruth } from "./demo-lessons.js";
import { asksForPovertyRate, POVERTY_INTRODUCTION } from "./demo-poverty.js";

const INTRODUCTION =
  "Which of California's counties have too many schools that score below 600? This uses a real sample of schools (California Department of Education), and each county's share of pupils on subsidised meals, which helps to predict the scores. It runs:";

export const command: Command = {
  groups: decide.groups,
  example: "areawise demo --penalty 2..5 --out report.html\n  areawise demo poverty --out map.html",
  preset(example) {
    const { files, options } = example === "poverty" ? povertyDemo : demo;
    const { data, truth: _, ...others } = files;
    const paths = Object.entries(others).map(([role, name]) => [role, demoPath(name)]);
    return { file: demoPath(data), options: { ...options, ...Object.fromEntries(paths) } };
  },
  async run(data, given) {
    const isDemoOutcome =
      given.value === demo.options.value &&
      Number(given.below) === demo.options.below &&
      given.where === undefined &&
      given.by === undefined;
    // The demo's name for what it measures must not outlive a change to what is measured.
    const isStale = given.measure === demo.options.measure && !(isDemoOutcome && given.indicator === undefined);
    const output = await runDecide(data, isStale ? { ...given, measure: undefined } : given);
    const { result } = output;
    const isPoverty = data?.name === demoPath(povertyDemo.files.data);
    const truth = await trueRates((isPoverty ? povertyDemo : demo).files.truth, result.summary.unit);
    const score = isDemoOutcome ? scoreAgainstTruth(result, truth, "county is", "counties are") : [];
    if (isPoverty && asksForPovertyRate(given))
      score.push(...scoreAgainstTruth(result, truth, "district is", "districts are"));
    const lessons =
      score.length > 0
        ? [
            "What was learnt.",
            "In this example the true rates are known.",
            ...accuracyAgainstTruth(result, truth),
            ...score,
          ]
        : [];
    const ran = (width: number): string => commandLine(output.result.provenance, decideOptions, Math.min(width, 100));
    return {
      ...output,
      text: (width) =>
        page(
          paragraph([isPoverty ? POVERTY_INTRODUCTION : INTRODUCTION], width),
          ran(width),
          output.text(width).trimEnd(),
          paragraph(lessons, width),
          nextSteps(isPoverty),
        ),
    };
  },
};

function demoPath(name: string): string {
  const path = packageFile(`demo/${name}`);
  const fromHere = relative(process.cwd(), path);
  return fromHere.startsWith("..") ? path : fromHere;
}

async function trueRates(file: string, unit: string | null): Promise<Map<string, number>> {
  const {
    texts: [counties],
    numbers: [rates],
  } = readColumns(await openTable(fileSource(demoPath(file))), {
    texts: [0],
    numbers: [{ column: 1 }],
  });
  return new Map(
    Array.from(counties.codes, (code, row) => [
      counties.levels[code],
      rates.values[row] * (unit === "percent" ? 100 : 1),
    ]),
  );
}
