# Writes tests/fixtures/indicators/: a small clustered survey, and what R's survey and laeken make of it.
# Run it from the project's root: Rscript scripts/make-indicator-fixtures.R
suppressMessages({library(survey); library(laeken); library(jsonlite)})
set.seed(16)
sizes <- c(9, 7, 8, 6, 1)
cluster <- rep(seq_len(sum(sizes)), sample(8:16, sum(sizes), TRUE))
n <- length(cluster)
d <- data.frame(cluster, stratum = rep(seq_along(sizes), sizes)[cluster])
d$area <- ifelse(runif(n) < 0.8, c("A", "B", "C")[cluster %% 3 + 1], sample(c("A", "B", "C"), n, TRUE))
d$sex <- sample(c("f", "m"), n, TRUE)
d$fpc <- c(30, 10, 200, 12, 5)[d$stratum]
d$weight <- round(runif(n, 20, 90), 1)
d$persons <- sample(1:6, n, TRUE)
d$income <- round(exp(7 + rnorm(sum(sizes), 0, 0.25)[cluster] + rnorm(n, 0, 0.5)), 2)
d$food <- round(d$income * runif(n, 0.2, 0.7), 2)
d$wages <- round(d$income * rbinom(n, 1, 0.7) * runif(n, -0.2, 1), 2)
d$line <- 700 + 40 * d$persons
d$income[sample(n, 6)] <- NA
d$wages[sample(n, 5)] <- NA
replicates <- sapply(1:12, function(r) round(d$weight * sample(c(0.5, 1.5), sum(sizes), TRUE)[cluster], 2))
colnames(replicates) <- paste0("rep", 1:12)
write.csv(cbind(d, replicates), "tests/fixtures/indicators/households.csv", row.names = FALSE, quote = FALSE, na = "")

y <- d$income
known <- !is.na(y)
median_of <- function(w) weightedMedian(y[known], w[known])
fgt <- function(z, order) ifelse(y < z, (1 - y / z)^order, 0)
mean_of <- function(x, w, keep) weighted.mean(x[keep], w[keep])

# Each indicator as a function of the weights and of the records in the domain.
statistics <- list(
  total = function(w, keep) sum((w * y)[keep]),
  headcount = function(w, keep) sum((w * (y < 900))[keep]),
  ratio = function(w, keep) { keep <- keep & !is.na(d$wages); sum((w * y)[keep]) / sum((w * d$wages)[keep]) },
  gap = function(w, keep) mean_of(fgt(900, 1), w, keep),
  severity = function(w, keep) mean_of(fgt(d$line, 2), w, keep),
  ownLine = function(w, keep) mean_of(y < d$line, w, keep),
  gini = function(w, keep) gini(y[keep], w[keep])$value / 100,
  median = function(w, keep) weightedMedian(y[keep], w[keep]),
  quantile = function(w, keep) weightedQuantile(y[keep], w[keep], probs = 0.25),
  relativeRate = function(w, keep) mean_of(y < 0.6 * median_of(w), w, keep),
  relativeGap = function(w, keep) mean_of(fgt(0.6 * median_of(w), 1), w, keep)
)

# A record's influence is the derivative of the statistic in its weight, so no formula for it is assumed here.
numerical_influence <- function(statistic, w, keep) sapply(seq_len(n), function(j) {
  step <- replace(numeric(n), j, 0.01)
  (statistic(w + step, keep) - statistic(w - step, keep)) / 0.02
})
kernel <- function(x, w, at) {
  spread <- min(sqrt(weighted.mean((x - weighted.mean(x, w))^2, w)), diff(weightedQuantile(x, w, probs = c(0.25, 0.75))) / 1.34)
  weighted.mean(dnorm(at, x, 0.9 * spread * (sum(w)^2 / sum(w^2))^-0.2), w)
}
influence_of <- function(name, w, keep, design) {
  if (name %in% c("median", "quantile")) {
    # Woodruff's interval, about the share that was asked for.
    p <- if (name == "median") 0.5 else 0.25
    below <- ifelse(keep, y <= statistics[[name]](w, keep), 0)
    ofShare <- ifelse(keep, below - mean_of(below, w, keep), 0) / sum(w[keep])
    ends <- pmin(1, pmax(0, p + c(-1, 1) * qnorm(0.975) * c(SE(svytotal(ofShare, design)))))
    return(-ofShare * diff(weightedQuantile(y[keep], w[keep], probs = ends)) / diff(ends))
  }
  if (!startsWith(name, "relative")) return(numerical_influence(statistics[[name]], w, keep))
  m <- median_of(w)
  at <- function(z) function(w, keep) mean_of(fgt(z, name == "relativeGap"), w, keep)
  slope <- if (name == "relativeGap") (at(0.6 * m + 1e-4)(w, keep) - at(0.6 * m - 1e-4)(w, keep)) / 2e-4 else kernel(y[keep], w[keep], 0.6 * m)
  ofMedian <- ifelse(known, -((y <= m) - mean_of(y <= m, w, known)) / (sum(w[known]) * kernel(y[known], w[known], m)), 0)
  numerical_influence(at(0.6 * m), w, keep) + 0.6 * slope * ofMedian
}

d$people <- d$weight * d$persons
designs <- list(
  weighted = list(design = svydesign(~1, weights = ~weight, data = d)),
  stratified = list(design = svydesign(~1, strata = ~stratum, weights = ~weight, data = d)),
  clustered = list(design = svydesign(~cluster, strata = ~stratum, weights = ~weight, data = d)),
  certainty = list(design = svydesign(~cluster, strata = ~stratum, fpc = ~fpc, weights = ~weight, data = d), lone = "certainty"),
  persons = list(design = svydesign(~cluster, strata = ~stratum, weights = ~people, data = d)),
  women = list(design = svydesign(~cluster, strata = ~stratum, weights = ~weight, data = d), within = d$sex == "f"),
  replicates = list(weights = replicates * d$persons, full = d$people)
)
expected <- lapply(designs, function(case) {
  options(survey.lonely.psu = if (is.null(case$lone)) "adjust" else case$lone)
  w <- if (is.null(case$design)) case$full else weights(case$design)
  sapply(names(statistics), simplify = FALSE, function(name) {
    rows <- lapply(c("A", "B", "C"), function(area) {
      keep <- known & d$area == area & (if (is.null(case$within)) TRUE else case$within)
      se <- if (is.null(case$design)) {
        design <- svrepdesign(data = d, repweights = case$weights, weights = w, type = "Fay", rho = 0.5, mse = TRUE)
        SE(withReplicates(design, function(w, data) statistics[[name]](w, keep)))
      } else SE(svytotal(influence_of(name, w, keep, case$design), case$design))
      c(statistics[[name]](w, keep), se)
    })
    list(direct = sapply(rows, `[`, 1), directSe = sapply(rows, `[`, 2))
  })
})

# The package's own estimators, with the covariance of the two sexes in area A.
options(survey.lonely.psu = "adjust")
inA <- function(design) subset(design, area == "A" & !is.na(income) & !is.na(wages))
ofSexes <- function(design, ...) {
  by <- svyby(~income, ~sex, design, ..., covmat = TRUE)
  list(direct = unname(coef(by)), covariances = c(vcov(by)))
}
joint <- list(
  total = ofSexes(subset(designs$clustered$design, area == "A" & !is.na(income)), svytotal),
  ratio = ofSexes(inA(designs$clustered$design), svyratio, denominator = ~wages),
  twoRatios = local({
    ratios <- svyratio(~income + food, ~persons, subset(designs$stratified$design, area == "A" & !is.na(income)), covmat = TRUE)
    list(direct = unname(coef(ratios)), covariances = c(vcov(ratios)))
  })
)
write_json(list(designs = expected, joint = joint), "tests/fixtures/indicators/expected.json", digits = I(11))
