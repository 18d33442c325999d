import type { ModelInput } from "../../../model.js";
import { sampledAreas } from "../../normal-sample.js";
import { likenessOfNeighbours, MOST_AREAS_UNASKED, requireMap } from "../../spatial/requirements.js";
import type { HierarchicalParameters } from "../fit.js";
import { fitOnMap, type OnMapParameters } from "./fit.js";

/**
 * A table of neighbours is always used. A map may be there only to be drawn, so it changes the estimates only if the
 * residuals of the fit without it are plainly alike among neighbours.
 */
export function fitWithAnyNeighbours(
  input: ModelInput,
  fitPlain: () => HierarchicalParameters,
  residualsOf: (plain: HierarchicalParameters, input: ModelInput) => Float64Array,
): HierarchicalParameters | OnMapParameters {
  const { neighbours, sample } = input;
  if (!neighbours || (neighbours.isFromMap && sample.estimate.length > MOST_AREAS_UNASKED)) return fitPlain();
  if (!neighbours.isFromMap) requireMap(neighbours, sampledAreas(sample), sample.estimate.length);
  const plain = fitPlain();
  const isUsed = !neighbours.isFromMap || likenessOfNeighbours(residualsOf(plain, input), neighbours) !== undefined;
  return isUsed ? fitOnMap(plain, input, neighbours) : plain;
}
