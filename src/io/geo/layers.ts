import { AreawiseError } from "../../messages/errors.js";
import { mention } from "../../messages/mentions.js";
import { listed, quoted } from "../../messages/notices.js";

/** The named layer of a boundary file, or its only one. */
export function chooseLayer(layers: readonly string[], name: string, wanted: string | undefined): string {
  if (layers.length === 0) throw new AreawiseError("empty-file", `${name} has no layers.`, { file: name });
  if (wanted === undefined) {
    if (layers.length === 1) return layers[0];
    const message = `${name} has several layers: ${listed(layers, 12)}. Pick one with ${mention("mapLayer")}.`;
    throw new AreawiseError("ambiguous-input", message, { file: name });
  }
  const found = layers.includes(wanted) ? wanted : layers.find((layer) => layer.toLowerCase() === wanted.toLowerCase());
  if (found !== undefined) return found;
  const message = `${name} has no layer ${quoted(wanted)}, which ${mention("mapLayer")} names. It has ${listed(layers, 12)}.`;
  throw new AreawiseError("invalid-option", message, { file: name });
}
