import { plainValue, respelt } from "../../messages/mentions.js";
import { capitalised } from "../../messages/notices.js";

/** What the page calls each option, on its field and in every message. */
export const LABELS: Record<string, string> = {
  // The files.
  frame: "List of all areas",
  census: "Census",
  lookup: "Lookup table",
  map: "Boundaries",
  neighbours: "Neighbouring areas",
  against: "Validation sample",
  candidate: "Another model’s estimates",
  // How a file is read.
  inputFormat: "File format",
  delimiter: "Separator",
  decimal: "Decimal mark",
  encoding: "Text encoding",
  sheet: "Sheet",
  rows: "Rows of the table",
  headerRows: "Rows of headings",
  mapLayer: "Layer",
  // The columns.
  area: "Area",
  by: "Subpopulations",
  where: "Rows to use",
  missing: "Codes for no answer",
  percent: "Rates are percentages",
  denominator: "Denominator",
  keepTotals: "Keep rows of totals",
  keepCodes: "Take codes as they stand",
  value: "Outcome",
  equals: "Answers to count",
  indicator: "What to estimate",
  below: "Count values below",
  above: "Count values above",
  persons: "People in each row",
  weight: "Weights",
  strata: "Strata",
  cluster: "Clusters",
  fpc: "Finite-population correction",
  lookupBy: "Join the lookup table by",
  loneCluster: "Strata with one cluster",
  replicates: "Replicate weights",
  replicateType: "Kind of replicates",
  replicateScale: "Scale of the replicates",
  fayRho: "Fay’s coefficient",
  precision: "Precision is given as",
  estimate: "Estimate",
  se: "Standard error",
  variance: "Variance",
  cv: "Coefficient of variation",
  cvPercent: "Coefficient in percent",
  moe: "Margin of error",
  moeLevel: "Confidence level of the margin",
  lower: "Lower confidence limit",
  upper: "Upper confidence limit",
  denominatorMoe: "Margin of the denominator",
  size: "Sample size",
  count: "Count of yes",
  zeroIsExact: "An error of 0 is exact",
  long: "Long table",
  period: "Year or round",
  at: "Round to report",
  // The areas.
  frameArea: "Area in the list",
  frameWhere: "Rows of the list to use",
  label: "Area names",
  units: "Units in each area",
  population: "Population",
  covariates: "Predictors",
  auxiliary: "Related estimates",
  mapKey: "Area in the boundaries",
  group: "Larger areas",
  censusArea: "Area in the census",
  censusWhere: "Rows of the census to use",
  censusCount: "Units in each census row",
  shift: "Add before transforming",
  // The model.
  method: "Model",
  defaults: "Version of the defaults",
  fit: "Way of fitting",
  transform: "Scale of the model",
  effects: "Spread of the areas",
  variances: "Sampling variances",
  truncate: "Limits of truncation",
  mean: "Known mean",
  betweenVariance: "Known variance between areas",
  contrast: "Differences to estimate",
  mse: "Way of finding errors",
  resamples: "Bootstrap samples",
  level: "Level of the intervals",
  benchmark: "Figure to agree with",
  benchmarkBy: "Agree within",
  benchmarkMethod: "Way of agreeing",
  seed: "Random seed",
  // The decision and the money.
  selection: "Areas to select",
  threshold: "Threshold",
  penalty: "Penalty",
  top: "Number of areas",
  direction: "Direction",
  loss: "Loss",
  needlessLoss: "Harm of needless help",
  lossScale: "Scale of the harm",
  rule: "Rule",
  resurvey: "Further interviews",
  target: "Estimate to decide on",
  budget: "Budget",
  provision: "Provision",
  costing: "Costs are given",
  costPerPerson: "Cost per person",
  unitCost: "Cost per head",
  cost: "Cost of each area",
  minAward: "Smallest award",
  maxAward: "Largest award",
  roundTo: "Round awards to",
  currency: "Currency",
  // The report.
  title: "Title",
  measure: "What was measured",
  unit: "Unit",
  source: "Source of the data",
  withholdBelow: "Withhold small samples",
  elicit: "Find your penalty",
  // Simulations and plans.
  scenario: "Built-in country",
  scenarioSeed: "Seed of the country",
  holds: "The file holds",
  truth: "True value",
  spread: "Spread within an area",
  fraction: "Share to sample",
  compare: "Ways to compare",
  scoringPenalty: "Penalty for scoring",
  replications: "Surveys to simulate",
  interviewCost: "Cost of an interview",
  fixedCost: "Fixed costs",
  sampleSizes: "Sample sizes to try",
  allocation: "Ways to share the sample",
  // Validation.
  falseAlarm: "Chance of a false alarm",
  shortfall: "Shortfall that matters",
  power: "Chance of catching it",
  effectiveAreas: "Effective number of areas",
  merge: "Merge into final estimates",
  thin: "Areas with fewer respondents than",
  areas: "Areas to draw",
  noiseRatio: "Noise of the local samples",
  interviews: "Interviews in each area",
  unitSd: "Spread of the answers",
  rate: "The outcome is yes or no",
  designEffect: "Design effect",
  surveySize: "Interviews in the main survey",
};

/** A further file's options have its role before their names: `againstSe`, `frameSheet`. */
const OF_A_FILE = /^(againstLookup|against|frame|census|lookup|neighbours|candidate)([A-Z])(.*)/;
const READING = /^(inputFormat|delimiter|decimal|encoding|sheet|rows|headerRows)$/;

export function labelOf(name: string): string {
  if (Object.hasOwn(LABELS, name)) return LABELS[name];
  const [, role, first, rest] = OF_A_FILE.exec(name) ?? [];
  if (!role) return capitalised(name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`));
  const plain = first.toLowerCase() + rest;
  // How to read a file is asked on that file's own card.
  return READING.test(plain)
    ? labelOf(plain)
    : `${labelOf(name === "againstLookupBy" ? "lookupBy" : plain)} (validation)`;
}

/** A message with the options that it mentions called by their fields' labels. */
export function withLabels(message: string): string {
  return respelt(message.replace("decide `elicit`", "start with 5..20, and the report’s `elicit`"), (mention) => {
    const label = `“${labelOf(mention.key)}”`;
    if (mention.value === "FILE") return `a file used as ${label}`;
    if (mention.value === "COL:SE_COL") return `${label} with standard errors`;
    const isPlaceholder = /^([A-Z]|"K"$)/.test(mention.value ?? "");
    if (mention.value === undefined || isPlaceholder) return label;
    return `${label} set to ${mention.value === "false" ? "No" : plainValue(mention)}`;
  });
}
