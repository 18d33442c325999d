export type { Provenance } from "./analysis/provenance.js";
export type { AreaDecision, BudgetSummary, DecideResult, DecideSummary } from "./analysis/results/decide-result.js";
export type {
  AreaEstimate,
  EstimateResult,
  EstimateSummary,
  GroupEstimate,
  PeriodEstimate,
  Subject,
} from "./analysis/results/estimate-result.js";
export type { Warning } from "./analysis/warnings.js";
export { decide } from "./api/decide.js";
export { estimate } from "./api/estimate.js";
export { plan } from "./api/plan.js";
export { type ReadBoundariesOptions, type ReadTableOptions, readBoundaries, readTable } from "./api/read.js";
export { simulate } from "./api/simulate.js";
export type { ValidationSimulationOptions, ValidationSimulationResult } from "./api/simulate-validation.js";
export { validate } from "./api/validate.js";
export { validationSample } from "./api/validation-sample.js";
export type { TableData } from "./io/table/memory.js";
export { AreawiseError, type ErrorCode } from "./messages/errors.js";
export type { DecideOptions, LossFunction } from "./options/decide.js";
export type { EstimateOptions } from "./options/estimate.js";
export type { PlanOptions } from "./planning/options.js";
export type { AreaPlan, PlanResult, PlanSummary, SurveyPlan } from "./planning/result.js";
export type { SimulateOptions } from "./simulation/options.js";
export type { AreaSimulation, RuleSimulation, SimulateResult, SimulateSummary } from "./simulation/results/result.js";
export type { ValidateOptions } from "./validation/options.js";
export type { ValidatedArea, ValidateResult, ValidateSummary } from "./validation/result.js";
export type { ValidationSampleOptions } from "./validation/sample/options.js";
export type { DrawnArea, ValidationSampleResult, ValidationSampleSummary } from "./validation/sample/result.js";
