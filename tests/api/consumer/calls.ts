// Compiled against the published declarations by published-types.test.ts, and never run.
import {
  AreawiseError,
  type DecideOptions,
  decide,
  estimate,
  type PlanOptions,
  plan,
  type SimulateOptions,
  simulate,
} from "areawise";

declare const rows: object[];
declare const text: string;
declare const texts: string[];
declare const maybe: number | undefined;
const counts = { area: "id", count: "yes", size: "n" };
const scenario = "unemployment";

export function mistakes(): void {
  // @ts-expect-error: there is no threshold.
  decide(rows, { ...counts, penalty: 10 });
  // @ts-expect-error: there is no penalty.
  decide(rows, { ...counts, threshold: "25%" });
  // @ts-expect-error: only a loss that is a function makes the penalty needless.
  decide(rows, { ...counts, threshold: "25%", loss: "linear" });
  // @ts-expect-error: a variable is checked too.
  decide(rows, counts);
  // @ts-expect-error: there are no options.
  decide(rows, {});
  // @ts-expect-error: an option is misspelt.
  decide(rows, { ...counts, threshold: 1, penalty: 10, budgte: 5 });
  // @ts-expect-error: a range has two ends.
  decide(rows, { ...counts, threshold: 1, penalty: [5, 10, 20] });
  // @ts-expect-error: there is no such rule.
  decide(rows, { ...counts, threshold: 1, penalty: 10, rule: "polcy" });
  // @ts-expect-error: estimate makes no decision.
  estimate(rows, { ...counts, threshold: 1 });
  // @ts-expect-error: there is no such method.
  simulate({ scenario, compare: ["drect"] });
  // @ts-expect-error: one name of several is misspelt.
  simulate(rows, { compare: ["direct", "composite:polcy"] });
  // @ts-expect-error: a list in one text is checked too.
  simulate({ scenario, compare: "direct,polcy" });
  // @ts-expect-error: an option is misspelt.
  simulate({ scenario, compare: ["direct"], replicatons: 5 });
  // @ts-expect-error: there is no such rule.
  plan({ scenario, rule: "polcy" });
}

export function soundCalls(): void {
  decide(rows, { ...counts, threshold: "25%", penalty: [5, 20] });
  decide(rows, { ...counts, threshold: text, penalty: text });
  decide(rows, { ...counts, threshold: maybe, penalty: maybe });
  decide(rows, { ...counts, threshold: 1, loss: ({ action, value }) => (action === "none" ? value : 1) });
  decide(rows, JSON.parse(text));
  simulate({ scenario });
  simulate({ scenario, compare: ["direct", "policy", "auto", "fay-herriot:hedged"], penalty: [5, 10, 20] });
  simulate({ scenario, compare: "direct, composite,auto:policy" });
  simulate({ scenario, compare: text });
  simulate({ scenario, compare: texts });
  simulate(rows, { compare: ["direct", text] });
  simulate(rows, { compare: [`${text}:policy`] as const });
  simulate(rows, { compare: `direct,${text}` });
  simulate(rows, { compare: maybe ? "direct" : ["policy", "hedged"] });
  simulate({ scenario: "lahiri-rao-1", seed: 2 }).summary.verdicts;
  plan({ scenario, rule: "composite:policy" });
  plan(rows, { rule: text });
  plan(rows, { rule: maybe ? "direct" : "policy" });
}

interface Stored extends DecideOptions {
  title: string;
}

export function optionsBuiltInParts(
  stored: Stored,
  some: Partial<DecideOptions>,
  other: SimulateOptions & PlanOptions,
) {
  const options: DecideOptions = { ...counts };
  decide(rows, { ...options, threshold: 1, penalty: 5 });
  options.threshold = 1;
  options.penalty = 5;
  decide(rows, options);
  decide(rows, stored);
  decide(rows, { ...counts, ...some });
  simulate({ ...other, seed: 2 });
  plan({ ...other, seed: 2 });
}

export const wrapped = <Options extends DecideOptions>(options: Options) => decide(rows, options);
export const wrappedSimulation = <Options extends SimulateOptions>(options: Options) => simulate(rows, options);
export const forwarded = (...parameters: Parameters<typeof decide>) => decide(...parameters);
export const codeOf = (error: unknown) => (error instanceof AreawiseError ? error.code : undefined);
