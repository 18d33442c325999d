import { plainValue, respelt } from "../../messages/mentions.js";
import { capitalised } from "../../messages/notices.js";

const LABELS: Record<string, string> = {
  se: "Standard error",
  cv: "Coefficient of variation",
  cvPercent: "Coefficient in percent",
  moe: "Margin of error",
  moeLevel: "Confidence level of the margin",
  lower: "Lower confidence limit",
  upper: "Upper confidence limit",
  denominatorMoe: "Margin of the denominator",
  long: "Long table",
  fpc: "Finite-population correction",
  mse: "Mean squared error",
  size: "Sample size",
  by: "Subpopulations",
  value: "Outcome",
  top: "Number of areas",
  withholdBelow: "Withhold small samples",
};

export function labelOf(name: string): string {
  return LABELS[name] ?? capitalised(name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`));
}

/** A message with the options that it mentions called by their fields' labels. */
export function withLabels(message: string): string {
  return respelt(message, (mention) => {
    const label = `“${labelOf(mention.key)}”`;
    const isPlaceholder = /^[A-Z]/.test(mention.value ?? "");
    if (mention.value === undefined || isPlaceholder) return label;
    return `${label} set to ${mention.value === "false" ? "No" : plainValue(mention)}`;
  });
}
