import type { DecideOptions } from "../options/decide.js";

/** The bundled example: a sample of California's schools, and which counties have over 35% of them scoring below 600. */
export const demo = {
  files: { data: "schools.csv", frame: "counties.csv", map: "counties.topo.json", truth: "truth.csv" },
  options: {
    area: "county",
    value: "score",
    below: 600,
    weight: "weight",
    strata: "type",
    fpc: "type_schools",
    units: "schools",
    population: "schools",
    covariates: "meals",
    threshold: "35%",
    penalty: "5..20",
  } satisfies DecideOptions,
} as const;
