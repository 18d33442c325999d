# Makes tests/fixtures/peers: small made-up data, and what R's survey, metafor and lme4 give for it.
# Run from the project's root: Rscript scripts/make-peer-fixtures.R
suppressMessages({ library(survey); library(metafor); library(lme4); library(jsonlite) })
set.seed(7, kind = "Mersenne-Twister", sample.kind = "Rejection")
folder <- "tests/fixtures/peers"
save_csv <- function(table, name) write.csv(table, file.path(folder, name), row.names = FALSE, na = "", quote = FALSE)
save_json <- function(value, name) write_json(value, file.path(folder, name), digits = NA, auto_unbox = TRUE, na = "null")

# Four strata of five clusters whose codes repeat, and a fifth with one cluster. Areas cut across them all.
records <- data.frame(stratum = c(rep(1:4, each = 50), rep(5, 10)), cluster = c(rep(rep(1:5, each = 10), 4), rep(1, 10)))
size <- nrow(records)
records$area <- sample(c("A", "B", "C", "D"), size, TRUE)
records$sex <- sample(c("f", "m"), size, TRUE)
records$w <- round(runif(size, 1, 6), 2)
records$income <- round(50 + 6 * rnorm(25)[5 * records$stratum + records$cluster - 5] + 9 * rnorm(size), 1)
records$spend <- round(0.5 * records$income + 4 * rnorm(size), 1)
records$poor <- as.integer(records$income < 48)
records$patchy <- ifelse(runif(size) < 0.2, NA, records$income)
records$clusters <- c(8, 12, 40, 6, 3)[records$stratum]
records$fraction <- c(0.1, 0.3, 0.05, 0.5, 0.2)[records$stratum]
records$half <- 1 + records$cluster %% 2
full <- records[records$stratum < 5, ]

by_area <- function(design, formula = ~income, ...) {
  table <- svyby(formula, ~area, design, svymean, ...)
  list(direct = unname(coef(table)), se = unname(SE(table)))
}
clustered <- function(data, ...) svydesign(~cluster, strata = ~stratum, weights = ~w, nest = TRUE, data = data, ...)
lonely <- function(rule) { options(survey.lonely.psu = rule); by_area(clustered(records)) }
gap <- function(means) { contrast <- svycontrast(means, c(1, -1)); c(coef(contrast), SE(contrast)) }
gaps <- function(means_of) {
  found <- sapply(c("A", "B", "C", "D"), function(code) gap(means_of(code)))
  list(direct = unname(found[1, ]), se = unname(found[2, ]))
}
unclustered <- svydesign(~1, strata = ~stratum, weights = ~w, fpc = ~fraction, data = full)
expected <- list(
  simple = by_area(svydesign(~1, weights = ~1, data = full)),
  stratified = by_area(unclustered),
  clustered = by_area(clustered(full)),
  finite = by_area(clustered(full, fpc = ~clusters)),
  rate = by_area(clustered(full), ~poor),
  patchy = by_area(clustered(full), ~patchy, na.rm = TRUE),
  domain = by_area(subset(clustered(full), sex == "f")),
  centre = lonely("adjust"), certainty = lonely("certainty"), average = lonely("average"),
  outcomes = gaps(function(code) svymean(~income + spend, subset(unclustered, area == code))),
  clusteredOutcomes = gaps(function(code) svymean(~income + spend, subset(clustered(full), area == code))),
  sexes = gaps(function(code) svyby(~income, ~sex, subset(clustered(full), area == code), svymean, covmat = TRUE))
)

halves <- svydesign(~half, strata = ~stratum, weights = ~w, nest = TRUE, data = full)
replicated <- list(
  jk1 = as.svrepdesign(svydesign(~stratum, weights = ~w, data = full), type = "JK1", mse = TRUE),
  brr = as.svrepdesign(halves, type = "BRR", mse = TRUE),
  fay = as.svrepdesign(halves, type = "Fay", fay.rho = 0.3, mse = TRUE),
  bootstrap = as.svrepdesign(clustered(full), type = "subbootstrap", replicates = 12, mse = TRUE)
)
with_replicates <- full[c("area", "w", "income")]
for (type in names(replicated)) {
  columns <- weights(replicated[[type]], "analysis")
  with_replicates[paste0(type, "_", seq_len(ncol(columns)))] <- signif(as.matrix(columns), 12)
  expected[[type]] <- by_area(replicated[[type]])
}
expected$acs <- by_area(svrepdesign(data = with_replicates, repweights = "fay_[0-9]+", weights = ~w, type = "successive-difference", mse = TRUE))
save_csv(records, "records.csv")
save_csv(with_replicates, "replicates.csv")
save_json(expected, "survey.json")

areas <- data.frame(area = sprintf("%02d", 1:36), x = round(rnorm(36, 40, 8), 1), region = rep(c("east", "north", "west"), 12))
areas$v <- round(exp(rnorm(36)), 3)
areas$y <- round(3 + 0.2 * areas$x + (areas$region == "west") + rnorm(36, 0, 1.2) + rnorm(36, 0, sqrt(areas$v)), 3)
areas$n <- rpois(36, exp(runif(36, 0.5, 4.5))) + 1
areas$count <- rbinom(36, areas$n, plogis(-3 + 0.05 * areas$x + rnorm(36, 0, 0.7)))
save_csv(areas, "areas.csv")
fay_herriot <- function(method) {
  fit <- rma(y, v, mods = ~x + region, data = areas, method = method, control = list(threshold = 1e-13, tol = 1e-13))
  predicted <- blup(fit)
  list(betweenVariance = fit$tau2, coefficients = unname(coef(fit)), coefficientSe = fit$se, estimate = predicted$pred,
    naiveSe = predicted$se, logLikelihood = fit$fit.stats["ll", "ML"], aic = fit$fit.stats["AIC", "ML"], bic = fit$fit.stats["BIC", "ML"])
}
mixed <- glmer(cbind(count, n - count) ~ I(x / 10) + (1 | area), binomial, data = areas, nAGQ = 25, control = glmerControl("bobyqa"))
save_json(list(
  reml = fay_herriot("REML"), ml = fay_herriot("ML"), moment = fay_herriot("PM"),
  logit = list(betweenVariance = VarCorr(mixed)$area[1], coefficients = unname(fixef(mixed)) / c(1, 10), coefficientSe = sqrt(diag(as.matrix(vcov(mixed)))) / c(1, 10))
), "models.json")

tails <- list(z = c(-37, -20, -8, -1, 0.3, 5), p = c(1e-200, 1e-14, 0.001, 0.3, 0.975))
chi <- expand.grid(degrees = c(1, 7, 300, 1e5), ratio = c(0.2, 0.99, 1.01, 2))
student <- expand.grid(degrees = c(1, 4, 59, 1e4), t = c(-30, -2, 0.1, 3))
save_json(list(
  normalCdf = cbind(tails$z, pnorm(tails$z)), logNormalCdf = cbind(c(-300, -31, -3), pnorm(c(-300, -31, -3), log.p = TRUE)),
  normalQuantile = cbind(tails$p, qnorm(tails$p)),
  chiSquareUpperTail = with(chi, cbind(degrees * ratio, degrees, pchisq(degrees * ratio, degrees, lower.tail = FALSE))),
  studentCdf = with(student, cbind(t, degrees, pt(t, degrees))), studentQuantile = cbind(c(0.975, 0.005), c(2, 59), qt(c(0.975, 0.005), c(2, 59))),
  binomialCdf = cbind(c(0, 53, 400), c(10, 60, 1000), c(0.3, 0.95, 0.42), pbinom(c(0, 53, 400), c(10, 60, 1000), c(0.3, 0.95, 0.42)))
), "distributions.json")
