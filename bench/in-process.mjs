// Times one call of the built library on columns in memory: the median, once the compiler has warmed up.
// Usage: node bench/in-process.mjs FILE OPTIONS_JSON
import { readFileSync } from "node:fs";
import { estimate } from "../dist/index.js";

const [header, ...lines] = readFileSync(process.argv[2], "utf8")
  .trim()
  .split("\n")
  .map((line) => line.split(","));
const columns = Object.fromEntries(
  header.map((name, j) => [name, lines.map((cells) => (name === "area" ? cells[j] : Number(cells[j])))]),
);
const options = JSON.parse(process.argv[3]);
const times = [];
let result;
for (const began = performance.now(); times.length < 11 || performance.now() - began < 2000; ) {
  const started = performance.now();
  result = estimate(columns, options);
  times.push((performance.now() - started) / 1000);
}
console.log(JSON.stringify({ first: times[0], seconds: times.sort((a, b) => a - b)[times.length >> 1], result }));
