/**
 * Each model's name for `method`, and what a sentence calls it. This is apart from the models themselves, so that a
 * report can name them without carrying their code.
 */
export const METHOD_TITLES = {
  direct: "direct estimation",
  composite: "the composite estimator",
  "fay-herriot": "the Fay–Herriot model",
  logit: "the logit model",
  spatial: "the spatial model",
  nonparametric: "the nonparametric model",
  hierarchical: "the hierarchical model",
  "nested-error": "the nested-error model",
  temporal: "the Rao–Yu model",
} as const;

export type MethodName = keyof typeof METHOD_TITLES;
export const METHODS = Object.keys(METHOD_TITLES) as MethodName[];
