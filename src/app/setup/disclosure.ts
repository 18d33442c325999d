// When each option is shown. Every declared option has a field; these tables say only which come first, which wait
// until they apply, and which are ways of saying the same thing.

/** What the rules can see of a form. For the validation sample's options, `value("se")` is that of `againstSe`. */
export interface FormState {
  value(name: string): unknown;
  hasFile(role: string): boolean;
  isSuggested(name: string): boolean;
  isRecords: boolean;
  /** The outcome has few different values, such as the answers to a question. */
  hasAnswers: boolean;
}

type Rule = (state: FormState, name: string) => unknown;

const always: Rule = () => true;
const suggested: Rule = ({ isSuggested }, name) => isSuggested(name);
const withAny =
  (...names: string[]): Rule =>
  ({ value }) =>
    names.some((name) => value(name) !== undefined);
const withFile =
  (...roles: string[]): Rule =>
  ({ hasFile }) =>
    roles.some(hasFile);
const when =
  (name: string, choice: string): Rule =>
  ({ value }) =>
    String(value(name)).split(",").includes(choice);
const each = (names: string, rule: Rule): Record<string, Rule> =>
  Object.fromEntries(names.split(" ").map((name) => [name, rule]));

const byTheHead = withAny("budget", "costPerPerson", "unitCost");

/** Options that mean nothing until something else is given. Until then they are neither shown nor used. */
export const APPLIES: Record<string, Rule> = {
  moeLevel: ({ value }) =>
    /moe|lower/.test(String(value("precision"))) || (value("denominator") && value("denominatorMoe")),
  denominatorMoe: withAny("denominator"),
  lookupBy: withFile("lookup"),
  ...each("replicateType replicateScale", withAny("replicates")),
  fayRho: when("replicateType", "fay"),
  ...each("frameArea frameWhere", withFile("frame")),
  ...each("censusArea censusWhere censusCount", withFile("census")),
  shift: (state, name) => state.hasFile("census") || when("method", "nested-error")(state, name),
  mapKey: withFile("map"),
  at: withAny("period"),
  truncate: when("variances", "truncated"),
  resamples: when("mse", "bootstrap"),
  ...each("benchmarkBy benchmarkMethod", withAny("benchmark")),
  provision: withAny("budget"),
  ...each("minAward maxAward roundTo", byTheHead),
  currency: withAny("budget", "costPerPerson", "unitCost", "cost"),
};

/**
 * The fields that stand in the open, in this order; the rest are folded away. No rule reads its own field's value,
 * because a field that moved while it was being typed in would lose the cursor.
 */
export const IN_THE_OPEN: Record<string, Rule> = {
  scenario: always,
  long: suggested,
  area: always,
  lookupBy: always,
  holds: always,
  precision: always,
  ...each("truth value fraction", always),
  equals: ({ hasAnswers }) => hasAnswers,
  ...each("indicator below above", withAny("value")),
  denominator: when("indicator", "ratio"),
  persons: withFile("census"),
  ...each("weight strata cluster estimate count se moe lower upper moeLevel variance cv cvPercent", always),
  ...each("replicates replicateType fayRho", ({ isSuggested }) => isSuggested("replicates")),
  size: ({ value, isSuggested }) => isSuggested("size") || /^(size|count|undefined)$/.test(String(value("precision"))),
  percent: ({ isRecords }) => !isRecords,
  ...each("period at", ({ isSuggested }) => isSuggested("period")),
  ...each("frameArea censusArea", suggested),
  censusCount: always,
  label: suggested,
  ...each("population covariates", withFile("data")),
  units: withFile("frame"),
  group: withFile("frame", "lookup", "census"),
  ...each("selection top", always),
  threshold: ({ value }) => value("selection") !== "top",
  ...each("direction penalty compare budget interviewCost costing costPerPerson unitCost cost currency", always),
  ...each("replications measure shortfall merge thin areas", always),
};

/**
 * A question whose answers each bring their own options. The options of the other answers are set aside. An answer is
 * named by its first option.
 */
export interface Switch {
  help: string;
  answers: readonly (readonly [options: string, words: string])[];
  /** The question is asked where the command has this option. */
  needs: string;
}

export const SWITCHES: Record<string, Switch> = {
  precision: {
    needs: "moe",
    help: "A model must know how precise each area's figure is",
    answers: [
      ["se estimate denominator zeroIsExact", "Standard errors"],
      ["moe estimate denominator zeroIsExact", "Margins of error"],
      ["lower upper estimate denominator zeroIsExact", "Confidence limits"],
      ["variance estimate denominator zeroIsExact", "Variances"],
      ["cv cvPercent estimate denominator zeroIsExact", "Coefficients of variation"],
      ["count", "Counts of yes, and sample sizes"],
      ["size estimate denominator", "Rates, and sample sizes"],
    ],
  },
  holds: {
    needs: "fraction",
    help: "Surveys are drawn from this, again and again",
    answers: [
      ["truth spread se long", "Each area’s true value"],
      [
        "value fraction equals indicator below above denominator persons missing weight by target",
        "Records to sample from",
      ],
    ],
  },
  selection: {
    needs: "top",
    help: "Choose by a line that defines need, or by how many areas you can help",
    answers: [
      ["penalty loss needlessLoss lossScale resurvey", "Those beyond a threshold"],
      ["top", "A fixed number of the neediest"],
    ],
  },
  costing: {
    needs: "costPerPerson",
    help: "For a rate, give the cost per person helped. For a mean, such as income, give it per head and unit",
    answers: [
      ["costPerPerson minAward maxAward roundTo", "Per person helped"],
      ["unitCost minAward maxAward roundTo", "Per head and unit"],
      ["cost", "Per area, in a column"],
    ],
  },
};

/** The form's sections in their order, with the headings of the declared groups that each takes in. */
export const SECTIONS: Record<string, RegExp> = {
  "Choose a country": /built-in/,
  "Say what the columns hold": /^(Every file|One row per|Several rounds)|\(FILE\)/,
  "Describe the validation sample": /^(The validation sample|If it has)/,
  "Add what is known of the areas (optional)": /^(About the areas|A census)/,
  "Say where to act": /^(Decision|Comparison)/,
  "Add the money (optional)": /^Budget/,
  "Give the money": /^Money/,
  "Name what was measured (optional)": /words/,
};
