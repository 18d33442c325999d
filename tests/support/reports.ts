// Reports of several kinds, for the tests that every kind must pass.
import { writeFileSync } from "node:fs";
import { DEMO, SCHOOLS } from "./page.js";

const words = (text: string) => text.split(" ");

/** Six years of a published table, in which rents rise quickly in some districts. */
function rents(path: (name: string) => string): string[] {
  const rows = Array.from({ length: 120 }, (_, i) => {
    const [district, year] = [i % 20, Math.floor(i / 20)];
    const rent = 180 + ((district * 37) % 50) + year * (district % 4) * 5 + ((i * 7) % 5);
    return `District ${district},${2018 + year},${rent},2,${1000 + 90 * district},Region ${district % 3}`;
  });
  writeFileSync(path("rents.csv"), ["district,year,weekly_rent,error,people,region", ...rows].join("\n"));
  const columns = "--area district --period year --estimate weekly_rent --se error --population people --group region";
  return [path("rents.csv"), ...words(`${columns} --unit £`)];
}

/** The command of each kind of report. `path` names a file in the test's own folder. */
export const REPORTS = {
  "a decision with close calls": () => ["demo"],
  "a poverty map with a budget": () => words("demo poverty"),
  "a budget with no cost, and small samples withheld": () => [
    "decide",
    ...SCHOOLS,
    ...words("--method composite --threshold 35% --penalty 2..8 --budget 150 --resurvey 20 --withhold-below 4"),
  ],
  "the neediest few": () => ["decide", ...SCHOOLS, ...words("--method fay-herriot --covariates meals --top 8")],
  "a decision without a model": () => [
    "decide",
    ...SCHOOLS,
    ...words("--method direct --rule plug-in --threshold 35% --penalty 1"),
  ],
  "estimates over time, with groups": (path) => ["estimate", ...rents(path)],
  "estimates of two outcomes": () => [
    "estimate",
    `${DEMO}/schools.csv`,
    ...words(`--area county --value score,previous_score --map ${DEMO}/counties.topo.json`),
  ],
} satisfies Record<string, (path: (name: string) => string) => string[]>;
