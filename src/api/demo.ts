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
    measure: "Share of schools that score below 600",
    source: "California Department of Education, 2000",
  } satisfies DecideOptions,
} as const;

/** The second example: a poverty map and a budget for an invented island, from a synthetic survey and census. */
export const povertyDemo = {
  files: {
    data: "poverty-survey.csv",
    census: "poverty-census.csv",
    frame: "poverty-districts.csv",
    map: "poverty-map.json",
    truth: "poverty-truth.csv",
  },
  options: {
    area: "district",
    value: "income",
    below: 1100,
    persons: "persons",
    weight: "weight",
    cluster: "village",
    censusCount: "households",
    covariates: "schooling,roof,persons",
    group: "province",
    threshold: "30%",
    penalty: 3,
    budget: 500_000,
    costPerPerson: 100,
    currency: "$",
    source: "Synthetic survey and census of an invented island",
  } satisfies DecideOptions,
} as const;
