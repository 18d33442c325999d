import { counted, grouped, listed, pValueText } from "../../messages/notices.js";
import { type CvCounts, type Diagnostics, WARNING_LEVEL } from "../../models/diagnostics/diagnose.js";

export function describeDiagnostics(diagnostics: Diagnostics): string[] {
  const { areasChecked, outliers, normality, moransI, regression, wald, cv, caveat } = diagnostics;
  const precise = ({ under10, from10To20 }: CvCounts): number => under10 + from10To20;
  const sentences = [
    `The coefficient of variation is under 20% in ${counted(precise(cv.model), "area")}, against ${grouped(String(precise(cv.direct)))} with direct estimates.`,
  ];
  if (outliers.length > 0) {
    const names = listed(outliers.map(({ area }) => area));
    sentences.push(`${counted(outliers.length, "area is an outlier", "areas are outliers")}: ${names}.`);
  } else if (areasChecked > 0) sentences.push("No area is an outlier.");
  if (normality) {
    const verdict = normality.pValue < WARNING_LEVEL ? "are not normal" : "show no clear departure from normality";
    sentences.push(
      `The residuals ${verdict} (skewness ${normality.skewness.toFixed(2)}, kurtosis ${normality.kurtosis.toFixed(2)}, ${pValueText(normality.pValue)}).`,
    );
  }
  if (moransI) {
    const verdict = moransI.pValue < WARNING_LEVEL ? "a" : "no clear";
    sentences.push(
      `The residuals show ${verdict} spatial pattern (Moran's I ${moransI.statistic.toFixed(2)}, ${pValueText(moransI.pValue)}).`,
    );
  }
  if (wald) {
    const verdict = wald.pValue < WARNING_LEVEL ? "disagree" : "agree";
    const slope = regression
      ? `; the slope of direct on model is ${regression.slope.toFixed(2)}, and shrinkage alone lifts it above 1`
      : "";
    sentences.push(`Direct and model estimates ${verdict} (Wald test, ${pValueText(wald.pValue)})${slope}.`);
  }
  return [...sentences, caveat];
}
