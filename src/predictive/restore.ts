import { affinePredictive } from "./affine.js";
import { GridPredictive } from "./grid.js";
import { LatentPredictive } from "./latent.js";
import { NormalPredictive } from "./normal.js";
import type { Predictive, PredictiveData } from "./predictive.js";
import { TabulatedPredictive } from "./tabulated.js";

export function predictiveFrom(data: PredictiveData): Predictive {
  switch (data.kind) {
    case "normal":
      return new NormalPredictive(data.mean, data.sd);
    case "latent":
      return new LatentPredictive(data);
    case "grid":
      return new GridPredictive(data);
    case "tabulated":
      return new TabulatedPredictive(data);
    case "affine":
      return affinePredictive(predictiveFrom(data.inner), data.shift, data.slope);
  }
}
