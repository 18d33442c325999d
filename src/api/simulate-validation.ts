import { type Provenance, provenanceOf } from "../analysis/provenance.js";
import { type Warning, warningsOf } from "../analysis/warnings.js";
import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { boundedNumber, resolveOptions } from "../options/declare.js";
import {
  LAHIRI_RAO_SCENARIOS,
  type LahiriRaoScenario,
  simulateValidation,
  type ValidationSimulation,
} from "../simulation/lahiri-rao/study.js";
import { MAX_REPLICATIONS, type SimulateOptions, simulateOptions } from "../simulation/options.js";

/** The options of `simulate` for a Lahiri–Rao scenario, which tries out `validate`. */
export interface ValidationSimulationOptions extends Pick<SimulateOptions, "seed"> {
  /** Which of the four populations of Lahiri and Rao to draw. */
  scenario: LahiriRaoScenario;
  /** How many validation samples to draw. */
  replications?: number;
}

/** What `simulate` returns for a Lahiri–Rao scenario. */
export interface ValidationSimulationResult extends Omit<ValidationSimulation, "notices"> {
  /** What the analyst should know before relying on the result. */
  warnings: Warning[];
  /** The version, options and inputs that gave this result. */
  provenance: Provenance;
}

// These scenarios leave no choice to us, so every version's defaults give the same result.
const OPTIONS_THAT_APPLY = ["scenario", "seed", "replications", "defaults"];

/** These scenarios try out `validate` rather than the rules, and have a result of their own. */
export function asksForValidation(options: { scenario?: unknown }): options is ValidationSimulationOptions {
  return LAHIRI_RAO_SCENARIOS.some((name) => name === options?.scenario);
}

export function simulatedValidation(data: unknown, options: ValidationSimulationOptions): ValidationSimulationResult {
  const { scenario } = options;
  const { seed, replications } = resolveOptions(simulateOptions, options);
  const [stray] =
    Object.entries(options).find(([name, value]) => !OPTIONS_THAT_APPLY.includes(name) && (value ?? false) !== false) ??
    [];
  if (data !== undefined || stray !== undefined) throw notForValidation(scenario, stray ? mention(stray) : "the file");
  if (replications !== undefined) boundedNumber(replications, "replications", { min: 1, max: MAX_REPLICATIONS });
  const { notices, ...result } = simulateValidation({ scenario, seed, replications });
  const used = { scenario, seed, replications: result.summary.replications };
  return {
    ...result,
    warnings: warningsOf(
      notices,
      result.areas.map(({ area }) => area),
    ),
    provenance: provenanceOf("simulate", simulateOptions, used, []),
  };
}

function notForValidation(scenario: string, what: string): AreawiseError {
  return new AreawiseError(
    "unsupported-combination",
    `${mention("scenario", scenario)} tries out validate, and takes only ${mention("seed")} and ${mention("replications")}. Leave ${what} out.`,
  );
}
