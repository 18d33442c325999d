# Writes tests/fixtures/diagnostics/checks.json. Run from the project's root: Rscript scripts/diagnostics-fixture.R
set.seed(1)
n <- 30
estimate <- round(rnorm(n, 20, 4), 2)
variance <- round(runif(n, 1, 9), 2)
mse <- round(runif(n, 0.5, 2), 2)
direct <- round(1 + estimate + sqrt(variance) * (rexp(n) - 1), 2)
line <- function(w) {
  fit <- lm(direct ~ estimate, weights = w)
  table <- coef(summary(fit))
  list(intercept = table[1, 1], interceptSe = table[1, 2], slope = table[2, 1], slopeSe = table[2, 2],
       pValue = anova(lm(direct ~ 0 + offset(estimate), weights = w), fit)[2, "Pr(>F)"])
}
wald <- sum((direct - estimate)^2 / (variance + mse))
z <- direct - estimate - mean(direct - estimate)
jsonlite::write_json(list(
  direct = direct, estimate = estimate, variance = variance, mse = mse,
  unweighted = line(rep(1, n)), weighted = line(1 / variance),
  wald = list(statistic = wald, degreesOfFreedom = n, pValue = pchisq(wald, n, lower.tail = FALSE)),
  moments = list(skewness = mean(z^3) / mean(z^2)^1.5, kurtosis = mean(z^4) / mean(z^2)^2)
), "tests/fixtures/diagnostics/checks.json", digits = NA, auto_unbox = TRUE)
