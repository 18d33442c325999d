// The measures of Foster, Greer and Thorbecke (1984): the mean of (1 − y/z)^α over y < z, with 0 for everyone else.
import { summed } from "./indicator.js";

export const gap = summed({
  name: "gap",
  title: "poverty gap",
  range: "share",
  overAreas: "mean",
  unitValue: (value, line) => (value < line ? 1 - value / line : 0),
  divisor: "weight",
  povertyOrder: 1,
});

export const severity = summed({
  ...gap,
  name: "severity",
  title: "poverty severity",
  unitValue: (value, line) => (value < line ? (1 - value / line) ** 2 : 0),
  povertyOrder: 2,
});
