import type { Table } from "../../io/table/table.js";

/** A name that is one of the words, perhaps followed by "code", "name" or the like. */
function named(words: string): RegExp {
  const suffix = "(?:code|cd|id|name|nm|nom|nombre|fips|fp|no|en|pcode)";
  return new RegExp(`^(?:${suffix} ?)?(?:${words})(?: ?${suffix})?$`);
}

const LARGER_AREA = named(
  "region|regiao|regione|regio|province|provincia|provinsi|prov|state|estado|governorate|oblast|departamento|" +
    "bundesland|prefecture|wilaya|voivodeship|adm ?1|admin ?1|hv024|v024",
);
const SMALLER_AREA = named(
  "district|distrito|county|municipality|municipio|commune|comuna|comune|gemeinde|kreis|ward|parish|tract|puma|" +
    "woreda|upazila|tehsil|adm ?[234]|admin ?[234]",
);
const AREA_NAME =
  /^(?:(?:area|geo|geography|district|county|municipality) ?)?(?:name|nom|nombre|nome|naam|label|libelle)$/;
const POPULATION =
  /\b(?:pop|popn|totpop|population|poblacion|populacao|popolazione|adults|persons|people|households|residents|inhabitants|habitants|habitantes|einwohner|bevolkerung|labou?r force)(?:\b|\d)/;
const NOT_A_COUNT = /\b(?:rate|share|percent|pct|density|per|change|growth|moe|se|log|mean|median)\b|%/;

function words(name: string): string {
  return name
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .replace(/[\s._-]+/g, " ")
    .trim()
    .toLowerCase();
}

function firstNamed(table: Table, taken: readonly number[], fits: (name: string) => boolean): number | undefined {
  const column = table.columns.findIndex((name, at) => !taken.includes(at) && fits(words(name)));
  return column < 0 ? undefined : column;
}

/** The first column, apart from `taken`, that is named like a region or a province. */
export function largerAreaColumn(table: Table, taken: readonly number[]): number | undefined {
  return firstNamed(table, taken, (name) => LARGER_AREA.test(name));
}

/** Is the column named like a district, or like something else that lies within one region? */
export function namesSmallerAreas(table: Table, column: number): boolean {
  return SMALLER_AREA.test(words(table.columns[column]));
}

/** The first column, apart from `taken`, that is named like the areas' names. */
export function nameColumn(table: Table, taken: readonly number[]): number | undefined {
  return firstNamed(table, taken, (name) => AREA_NAME.test(name));
}

/** The first column that is named like a count of people or households. */
export function populationColumn(table: Table): number | undefined {
  return firstNamed(table, [], (name) => POPULATION.test(name) && !NOT_A_COUNT.test(name));
}
