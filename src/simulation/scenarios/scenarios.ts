import { activity } from "./activity.js";
import { illiteracy } from "./illiteracy.js";
import type { Scenario } from "./scenario.js";
import { unemployment } from "./unemployment.js";

/** Every built-in country, under its name for `scenario`. */
export const scenarios = { unemployment, illiteracy, activity } satisfies Record<string, Scenario>;

export type ScenarioName = keyof typeof scenarios;
export const SCENARIOS = Object.keys(scenarios) as ScenarioName[];
