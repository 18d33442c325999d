/** Blue and orange stay apart under every common kind of colour blindness; a shape or a pattern always goes with them. */
export const INK = "#1b2530";
export const BLUE = "#17507f";
export const ORANGE = "#d9620f";
export const GREY = "#76828e";
export const PALE = "#dfe4e9";
export const PALE_ORANGE = "#fdeedd";
export const MUTED = "#55616d";
export const MARKER = "#ffd54a";

/** From light to dark, so that the order survives printing in grey. */
export const BLUES = ["#eef4fa", "#c5daec", "#8fb8d9", "#558fbf", "#27659b", "#0d3a63"];

export type MarkShape = "dot" | "ring" | "diamond" | "square" | "triangle" | "cross";

export interface Style {
  colour: string;
  shape: MarkShape;
  /** For a line through the points. */
  dash?: string;
}

const SERIES: readonly Style[] = [
  { colour: BLUE, shape: "dot" },
  { colour: ORANGE, shape: "diamond", dash: "6 3" },
  { colour: "#1f8f86", shape: "square", dash: "2 3" },
  { colour: "#801650", shape: "triangle", dash: "9 3 2 3" },
  { colour: GREY, shape: "ring", dash: "12 4" },
  { colour: INK, shape: "cross", dash: "1 5" },
];

export function seriesStyle(place: number): Style {
  const turn = Math.floor(place / SERIES.length);
  return { ...SERIES[place % SERIES.length], shape: SERIES[(place + turn) % SERIES.length].shape };
}
