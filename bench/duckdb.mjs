// Reads and groups the national survey with DuckDB on two threads, and prints each area's rate.
// Usage: node bench/duckdb.mjs FILE
import { DuckDBInstance } from "@duckdb/node-api";

const database = await DuckDBInstance.create(":memory:", { threads: "2" });
const connection = await database.connect();
const rates = await connection.runAndReadAll(
  `SELECT sum(wy) / sum(w) FROM (
     SELECT area, sum(weight) AS w, sum(weight * poor) AS wy
     FROM read_csv($1, types = {'area': 'VARCHAR'}) GROUP BY area, stratum, cluster
   ) GROUP BY area ORDER BY area`,
  [process.argv[2]],
);
console.log(rates.getColumns()[0].join(" "));
