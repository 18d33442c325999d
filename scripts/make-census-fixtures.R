# A small synthetic census and survey, with lme4's nested-error fits and the predictions that follow from them.
# Run from the project's root: Rscript scripts/make-census-fixtures.R
suppressMessages({ library(lme4); library(jsonlite) })
set.seed(14)
folder <- "tests/fixtures/census"
dir.create(folder, showWarnings = FALSE)

sizes <- c(8, 20, round(runif(14, 60, 220)))
census <- data.frame(area = rep(sprintf("A%02d", seq_along(sizes)), sizes))
place <- as.integer(factor(census$area))
level <- rnorm(length(sizes), 0, 1.5)[place]
census$schooling <- pmax(0, round(7 + level + rnorm(nrow(census), 0, 3)))
census$roof <- sample(c("tile", "tin", "thatch"), nrow(census), TRUE, c(0.4, 0.35, 0.25))
census$persons <- sample(1:6, nrow(census), TRUE)
income <- exp(6.9 + 0.06 * census$schooling - 0.3 * (census$roof == "thatch") - 0.05 * census$persons +
  rnorm(length(sizes), 0, 0.2)[place] + rnorm(nrow(census), 0, 0.5))
taken <- unlist(lapply(1:13, function(i) sample(which(place == i), min(sizes[i] / 2, sample(8:30, 1)))))
survey <- cbind(census[taken, ], income = round(income[taken]))
write.csv(census, file.path(folder, "census.csv"), row.names = FALSE, quote = FALSE)
write.csv(survey, file.path(folder, "survey.csv"), row.names = FALSE, quote = FALSE)

X <- model.matrix(~ schooling + roof + persons, census)
control <- lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-12))
fitOn <- function(t, reml = TRUE) {
  model <- lmer(t ~ schooling + roof + persons + (1 | area), cbind(survey, t), REML = reml, control = control)
  A <- VarCorr(model)$area[1]
  E <- sigma(model)^2
  n <- tabulate(place[taken], length(sizes))
  effect <- c(ranef(model)$area[, 1], 0, 0, 0)
  list(model = model, A = A, E = E, n = n, effect = effect, left = A * E / (E + n * A), line = drop(X %*% fixef(model)))
}
parameters <- function(fit) list(
  between = fit$A, within = fit$E, coefficients = unname(fixef(fit$model)), se = unname(sqrt(diag(as.matrix(vcov(fit$model)))))
)
byArea <- function(values, weights = rep(1, length(values))) as.vector(tapply(values * weights, place, sum) / tapply(weights, place, sum))

# Each unit's expectation by numerical integration, with no closed form.
expectation <- function(fit, term, to = Inf) mapply(
  function(m, s) integrate(function(t) term(t) * dnorm(t, m, s), m - 10 * s, max(m - 10 * s, min(to, m + 10 * s)), rel.tol = 1e-10)$value,
  fit$line + fit$effect[place], sqrt(fit$left[place] + fit$E)
)
logged <- fitOn(log(survey$income))
shifted <- fitOn(log(survey$income + 200))
poor <- expectation(logged, function(t) t^0, log(1000))
gini <- function(y) sum(abs(outer(y, y, "-"))) / (2 * length(y) * sum(y))
simulated <- sapply(seq_along(sizes), function(i) rowMeans(replicate(6000, {
  y <- exp(logged$line[place == i] + rnorm(1, logged$effect[i], sqrt(logged$left[i])) + rnorm(sizes[i], 0, sqrt(logged$E)))
  c(gini(y), median(y), quantile(y, 0.2, type = 2))
})))

# The Box-Cox power that maximises the restricted likelihood of the values, scaled so that the Jacobian is 1.
geometric <- exp(mean(log(survey$income - 250)))
power <- optimize(function(p) logLik(fitOn(((survey$income - 250)^p - 1) / (p * geometric^(p - 1)))$model), c(-2, 2), maximum = TRUE)$maximum

# The areas' means from their means of the covariates, with the error of Prasad and Rao.
plain <- fitOn(survey$income)
means <- with(plain, {
  alpha <- E + n * A
  f <- n / sizes
  sums <- rbind(rowsum(X[taken, ], place[taken]), 0, 0, 0)
  r <- (rowsum(X, place) - sums) / sizes
  a <- r - (1 - f) * A / alpha * sums
  s <- n > 0
  J <- solve(matrix(c(sum(n[s]^2 / alpha[s]^2), rep(sum(n[s] / alpha[s]^2), 2), sum((n[s] - 1) / E^2 + 1 / alpha[s]^2)), 2) / 2)
  g3 <- n / alpha^3 * drop(c(E, -A) %*% J %*% c(E, -A))
  list(
    estimate = as.vector(c(rowsum(survey$income, place[taken]), 0, 0, 0) / sizes + r %*% fixef(model) + (1 - f) * effect),
    se = as.vector(sqrt((1 - f)^2 * (left + 2 * g3) + rowSums(a %*% as.matrix(vcov(model)) * a) + (1 - f) * E / sizes))
  )
})
likeliest <- fitOn(log(survey$income), FALSE)

write_json(list(
  log = parameters(logged), plain = parameters(plain), means = means,
  ml = c(parameters(likeliest), logLikelihood = as.numeric(logLik(likeliest$model)) - sum(log(survey$income))),
  rate = byArea(poor), rateOfPersons = byArea(poor, census$persons), mean = byArea(expectation(logged, exp)),
  gap = byArea(expectation(logged, function(t) 1 - exp(t) / 1000, log(1000))),
  severity = byArea(expectation(logged, function(t) (1 - exp(t) / 1000)^2, log(1000))),
  shiftedGap = byArea(expectation(shifted, function(t) 1 - (exp(t) - 200) / 1000, log(1200))),
  gini = simulated[1, ], median = simulated[2, ], quantile = simulated[3, ], powerLess250 = power
), file.path(folder, "expected.json"), digits = 12, auto_unbox = TRUE)
