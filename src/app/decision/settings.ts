// The values in a report's controls, as options.

import { type Judgements, judgementOptions } from "../../options/decide.js";
import { resolveOptions } from "../../options/declare.js";
import { asksByTheHead, BY_THE_HEAD } from "../../options/money.js";
import type { FormValues } from "../parts/field.js";

export const WITH_MONEY: readonly string[] = ["minAward", "maxAward", "roundTo", "currency"];

/** The form's values as options. A control that is hidden, as the provision's is without a budget, is ignored. */
export function judgementsOf(typed: FormValues): Judgements {
  const hidden = {
    ...Object.fromEntries(setAsideByTop(typed).map((name) => [name, undefined])),
    ...(typed.budget === undefined && { provision: undefined }),
    ...(!hasMoney(typed) && Object.fromEntries(WITH_MONEY.map((name) => [name, undefined]))),
  };
  return resolveOptions(judgementOptions, { ...typed, ...hidden });
}

/** The settings that have no meaning while a fixed number of areas is selected. */
export function setAsideByTop({ top, cost }: FormValues): string[] {
  if (top === undefined) return [];
  const money = cost === undefined ? [...BY_THE_HEAD, "provision", ...WITH_MONEY] : [];
  return ["penalty", "loss", "needlessLoss", "lossScale", "resurvey", ...money];
}

export function hasMoney(typed: FormValues): boolean {
  return asksByTheHead(typed) || typed.cost !== undefined;
}
