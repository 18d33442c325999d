// Runs estimate and decide on awkward tables and options. Each job must give a whole result or our typed error.
// A third of the tables go through a file first.
//   npx tsx scripts/fuzz-options.ts [--runs N] [--seed S] [--from RUN]
import { parseArgs } from "node:util";
import { AreawiseError, type DecideResult, decide, estimate, readTable } from "../src/index.js";
import { type Job, randomJob } from "./fuzzing/jobs.js";

const { values: flags } = parseArgs({
  options: {
    runs: { type: "string", default: "1500" },
    seed: { type: "string", default: "1" },
    from: { type: "string", default: "0" },
  },
});

async function resultOf({ command, data, options }: Job, throughFile: boolean): Promise<DecideResult> {
  const columns = Object.keys(data[0] ?? {});
  const lines = [columns, ...data.map((row) => columns.map((column) => `"${row[column] ?? ""}"`))];
  const table = throughFile ? await readTable(lines.join("\n"), { name: "survey.csv" }) : data;
  // The options are wrong on purpose, so the types cannot describe them.
  return (command === "decide" ? decide : estimate)(table as never, options as never) as DecideResult;
}

function faultOf(result: DecideResult, { command, options }: Job): string | undefined {
  const { areas, summary } = result;
  const text = JSON.stringify(result, (key, value) =>
    typeof value === "number" && !Number.isFinite(value) ? `${key} is NaN` : value,
  );
  const [garbled] = /.{0,60}(?:NaN|undefined|\[object Object\]).{0,30}/.exec(text) ?? [];
  if (garbled) return garbled;
  const inOrder = (...values: (number | null | undefined)[]): boolean =>
    values.every((value, i) => typeof value === "number" && (i === 0 || value >= Number(values[i - 1])));
  const odd = areas.find((area) => {
    if (summary.method === "direct") return false;
    if (area.estimate === null || !inOrder(0, area.se) || !inOrder(area.lower, area.upper)) return true;
    if (!inOrder(1, area.rankLower, area.rankUpper, areas.length)) return true;
    if (command === "estimate") return false;
    const isCapped = summary.budget?.provision === "capped" && options.budget !== undefined;
    return !inOrder(0, area.probability, 1 + 1e-9) || (isCapped && !inOrder(0, area.award, area.ask));
  });
  if (odd) return JSON.stringify(odd);
  const granted = areas.reduce((total, { award }) => total + (award ?? 0), 0);
  return granted > (summary.budget?.available ?? Infinity) * (1 + 1e-12) ? "The awards exceed the budget." : undefined;
}

let [refused, faults] = [0, 0];
for (let run = Number(flags.from); run < Number(flags.from) + Number(flags.runs); run++) {
  const job = randomJob(Number(flags.seed), run);
  const fault = await resultOf(job, run % 3 === 0).then(
    (result) => faultOf(result, job),
    (error: Error) => {
      if (!(error instanceof AreawiseError)) return error.stack?.split("\n").slice(0, 3).join(" ");
      refused++;
      return undefined;
    },
  );
  if (fault === undefined) continue;
  faults++;
  const shown = JSON.stringify(job.options, (key, value) => (key && typeof value?.[0] === "object" ? "rows" : value));
  console.error(`Run ${run}: ${job.command} ${shown}\n  ${fault}`);
}
console.log(`${flags.runs} jobs: ${refused} refused, ${faults} faults.`);
process.exitCode = faults > 0 ? 1 : 0;
