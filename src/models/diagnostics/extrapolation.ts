import { counted, type Notice, quoted } from "../../messages/notices.js";
import { extent, indicesWhere, pick } from "../../numerics/vectors.js";
import { sampledAreas } from "../area/normal-sample.js";
import type { ModelInput } from "../model.js";

/** Warns of unsampled areas whose covariate lies outside the sampled areas' range by more than that range's length. */
export function extrapolationNotices({ design, sample }: ModelInput): Notice[] {
  const sampled = sampledAreas(sample);
  return design.columns.flatMap((values, j) => {
    const [least, greatest] = extent(pick(values, sampled));
    const reach = greatest - least;
    if (!(reach > 0)) return [];
    const areas = indicesWhere(
      values.length,
      (area) => values[area] < least - reach || values[area] > greatest + reach,
    );
    if (areas.length === 0) return [];
    const message = `${counted(areas.length, "area has", "areas have")} no sample, and a value of ${quoted(design.names[j])} far outside those of the sampled areas. The regression is extended to where no data can check it, so the estimate and its interval may be far off. Check the value, or leave the covariate out.`;
    return [{ code: "covariate-beyond-sample", message, areas, note: "a covariate is far beyond the sampled areas'" }];
  });
}
