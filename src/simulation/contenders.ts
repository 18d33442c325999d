import { AreawiseError } from "../messages/errors.js";
import { mention } from "../messages/mentions.js";
import { counted, type Notice, quoted } from "../messages/notices.js";
import { basisOf } from "../models/design.js";
import type { Feature } from "../models/model.js";
import { ignoresVariances, type MethodName, methodsTaking, modelOf } from "../models/models.js";
import type { RuleName } from "../policy/evidence.js";
import { type Contender, sampledAreasOf } from "./experiment.js";
import { methodAndRule } from "./options.js";
import type { ContenderSummary } from "./results/result.js";
import type { Ledger } from "./scoring/ledger.js";
import type { Setting, SettingOptions } from "./setting.js";

type Options = SettingOptions & { seed: number };

/** Each is given what it can take of the covariates, auxiliaries, neighbours and settings; what none can take is refused. */
export function contendersOf(names: readonly string[], key: string, setting: Setting, options: Options): Contender[] {
  const contenders = names.map((name) => contenderOf(name, key, setting, options));
  const specifications = contenders.map(({ specification }) => specification);
  const takerOf = (feature: Feature): string => methodsTaking([feature])[0];
  const uses: [key: string, given: unknown, used: boolean, taker: string][] = [
    [
      "covariates",
      options.covariates,
      specifications.some(({ covariates }) => covariates),
      `auto or ${takerOf("covariates")}`,
    ],
    [
      "auxiliary",
      options.auxiliary,
      specifications.some(({ companions }) => companions),
      `${takerOf("companions")} or policy`,
    ],
    [
      "neighbours",
      options.neighbours,
      specifications.some(({ neighbours }) => neighbours),
      `auto or ${takerOf("neighbours")}`,
    ],
    ["fit", options.fit, specifications.some(({ settings }) => settings.fit), "fay-herriot"],
    ["transform", options.transform, specifications.some(({ settings }) => settings.transform), takerOf("transform")],
    ["variances", options.variances, contenders.some((one) => usesVariances(one, setting)), "composite or policy"],
  ];
  for (const [option, given, used, taker] of uses) {
    if (given && !used) {
      throw new AreawiseError(
        "unsupported-combination",
        `Nothing in ${mention(key)} ${names.join(",")} can use ${mention(option)}. Leave that out, or name ${taker} in ${mention(key)}.`,
      );
    }
  }
  return contenders;
}

function usesVariances({ rule, specification: { method, settings } }: Contender, { source }: Setting): boolean {
  // Where variances are stated, `auto` picks a normal model, as the Fay–Herriot model is.
  return rule === "policy" || !ignoresVariances(method === "auto" ? "fay-herriot" : method, settings, source.binomial);
}

function contenderOf(name: string, key: string, { ground, source }: Setting, options: Options): Contender {
  const { method, rule } = methodAndRule(name, key);
  const { design, neighbours, auxiliaries } = ground.country;
  const model = method === "auto" ? undefined : modelOf(method);
  const takes = (feature: Feature): boolean => model?.takes.includes(feature) ?? true;
  if (method === "spatial" && !neighbours) {
    throw new AreawiseError(
      "missing-option",
      `${mention(key)} ${name} needs to know which areas border which. Add ${mention("neighbours", "FILE")} or ${mention("map", "FILE")}.`,
    );
  }
  // No model takes both. The policy rule can use only the companions, and any other rule gets the regression.
  const prefersRegression = !model && rule !== "policy" && (options.covariates ?? options.neighbours) !== undefined;
  const companions = auxiliaries.length + source.components.length > 0 && takes("companions") && !prefersRegression;
  const fits = !companions && options.fit !== undefined && (model?.fits.includes(options.fit) ?? true);
  return {
    name,
    rule,
    specification: {
      method,
      companions,
      covariates: !companions && design.columns.length > 1 && takes("covariates"),
      neighbours: !companions && neighbours !== undefined && takes("neighbours"),
      settings: {
        fit: fits ? options.fit : undefined,
        transform: !companions && takes("transform") ? options.transform : undefined,
        seed: options.seed,
      },
    },
  };
}

/** Faults that every sample would show are reported before any is drawn. */
export function checkSurvey({ ground: { country } }: Setting): void {
  const sampled = sampledAreasOf(country.survey);
  if (sampled.length === 0)
    throw new AreawiseError(
      "too-few-areas",
      `No area has a sample size above 0, so there is no survey to simulate. Check ${mention("size")}.`,
    );
  if (country.design.columns.length > 1) basisOf(country.design, sampled);
}

export function contenderSummary(
  { name, rule, specification }: Contender,
  setting: Setting,
  options: SettingOptions,
  ledger: Ledger,
): ContenderSummary {
  const choices = Object.entries(ledger.choices).map(([choice, count]) => {
    const [method, chosen] = choice.split(":") as [MethodName, RuleName];
    return { method, rule: chosen, share: count / ledger.scored };
  });
  const auxiliaries = [...setting.source.components, ...setting.ground.country.auxiliaries.map((one) => one.name)];
  return {
    name,
    method: specification.method,
    rule,
    choices: choices.sort((a, b) => b.share - a.share),
    covariates: specification.covariates ? (options.covariates ?? []) : [],
    auxiliaries: specification.companions ? auxiliaries : [],
    neighbours:
      specification.neighbours &&
      (choices.length === 0 || choices.some(({ method }) => modelOf(method).takes.includes("neighbours"))),
  };
}

/** Throws if a contender never worked, since it then has no score. */
export function requireSuccess(name: string, { failure, scored }: Ledger): void {
  if (failure && scored === 0)
    throw new AreawiseError(failure.code, `${quoted(name)} failed on every sample. ${failure.message}`);
}

export function failureNotice(name: string, ledgers: readonly Ledger[], replications: number): Notice[] {
  const { failure, scored } = ledgers.reduce((worst, ledger) => (ledger.scored < worst.scored ? ledger : worst));
  if (failure === undefined) return [];
  const message = `${quoted(name)} failed in ${counted(replications - scored, "replication")} of ${replications}, which its averages leave out, so they may flatter it. The first failure: ${failure.message}`;
  return [{ code: "failed-replications", message }];
}
