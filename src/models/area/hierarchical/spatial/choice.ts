import { AreawiseError } from "../../../../messages/errors.js";
import { mention } from "../../../../messages/mentions.js";
import { counted } from "../../../../messages/notices.js";
import type { ModelInput, ModelSettings } from "../../../model.js";
import { sampledAreas } from "../../normal-sample.js";
import { likenessOfNeighbours, MOST_AREAS_UNASKED, requireMap } from "../../spatial/requirements.js";
import { fitHierarchical, type HierarchicalParameters } from "../fit.js";
import { fieldOf } from "./field.js";
import { fitOnMap, type OnMapParameters } from "./fit.js";

/** The mixture's grid has some hundreds of points, and each holds every area's posterior. */
const MOST_AREAS_MIXED = 10_000;

/**
 * A table of neighbours is always used. A map may be there only to be drawn, so it changes the estimates only if the
 * residuals of the fit without it are plainly alike among neighbours.
 */
export function fitWithAnyNeighbours(
  input: ModelInput,
  { effects }: ModelSettings,
  residualsOf: (plain: HierarchicalParameters, input: ModelInput) => Float64Array,
): HierarchicalParameters | OnMapParameters {
  const { neighbours, sample } = input;
  if (!neighbours || (neighbours.isFromMap && sample.estimate.length > MOST_AREAS_UNASKED))
    return fitHierarchical(input, { effects });
  if (!neighbours.isFromMap) requireMap(neighbours, sampledAreas(sample), sample.estimate.length);
  if (effects && sample.estimate.length > MOST_AREAS_MIXED) {
    const message = `${mention("effects", effects)} with ${mention("neighbours")} takes at most ${counted(MOST_AREAS_MIXED, "area")}, and there are ${counted(sample.estimate.length, "area")}. Leave one out, or fit each region by itself.`;
    throw new AreawiseError("limit-exceeded", message);
  }
  // The field comes first, so that neighbours that are too dense are refused before anything is fitted.
  const field = neighbours.isFromMap ? undefined : fieldOf(neighbours);
  const plain = fitHierarchical(input, { effects });
  const isUsed = field || likenessOfNeighbours(residualsOf(plain, input), neighbours) !== undefined;
  return isUsed ? fitOnMap(plain, input, neighbours, field) : plain;
}
