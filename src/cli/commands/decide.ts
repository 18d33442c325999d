import type { DecideResult } from "../../analysis/results/decide-result.js";
import { decideOn, prepareDecision } from "../../api/decide.js";
import type { Table } from "../../io/table/table.js";
import { AreawiseError } from "../../messages/errors.js";
import { decideGroups } from "../../options/decide.js";
import { resolveOptions, toggle } from "../../options/declare.js";
import { penaltyOf, WIDEST_RANGE } from "../../report/penalty-questions.js";
import type { Command, CommandOutput, GivenOptions } from "../command.js";
import { decideText } from "../views/decide.js";

const shellOptions = {
  elicit: toggle("find the penalty's range by answering a few questions, starting from --penalty if that is a range"),
} as const;

export const command: Command = {
  groups: { ...decideGroups, Decision: { ...decideGroups.Decision, ...shellOptions } },
  example:
    "areawise decide demo/schools.csv --area county --value score --below 600 --weight weight --threshold 35% --penalty 5..20",
  run: runDecide,
};

export async function runDecide(
  data: Table | undefined,
  { elicit: asked, ...given }: GivenOptions,
): Promise<CommandOutput & { result: DecideResult }> {
  const { elicit } = resolveOptions(shellOptions, { elicit: asked });
  if (elicit && data?.name === "standard input") {
    throw new AreawiseError(
      "unsupported-combination",
      "--elicit reads your answers from standard input, so the data must come from a named file.",
    );
  }
  const { basis, judgements } = prepareDecision(
    data ?? [],
    elicit ? { penalty: penaltyOf(WIDEST_RANGE), ...given } : given,
  );
  const penalty = elicit ? await (await import("../interview.js")).interview(basis, judgements) : judgements.penalty;
  const result = decideOn(basis, { ...judgements, penalty });
  return { result, map: basis.map, basis, text: (width) => decideText(result, width) };
}
