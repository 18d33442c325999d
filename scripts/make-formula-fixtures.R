# Makes tests/fixtures/formulas: the formulas of docs/methods worked in R, with dense algebra, general-purpose
# optimisers and numerical integration. Design covariances come from survey, and Fay-Herriot fits from metafor.
# Run from the project's root: Rscript scripts/make-formula-fixtures.R
suppressMessages({ library(survey); library(metafor); library(jsonlite) })
set.seed(12, kind = "Mersenne-Twister", sample.kind = "Rejection")
folder <- "tests/fixtures/formulas"
save_json <- function(value, name) write_json(value, file.path(folder, name), digits = I(11), auto_unbox = TRUE, na = "null")
integral <- function(f, from, to) integrate(f, from, to, rel.tol = 1e-10, subdivisions = 1000)$value

# Three outcomes of the same respondents. Their correlations differ by area; the third is often missing, and area J lacks it.
sizes <- c(A = 6, B = 9, C = 12, D = 15, E = 20, F = 26, G = 55, H = 75, I = 8, J = 11)
records <- do.call(rbind, lapply(names(sizes), function(area) {
  n <- sizes[[area]]
  effect <- rnorm(1, 0, 3) * c(1, 0.5, -1) + rnorm(3, 0, c(2, 1.5, 2.5))
  common <- rnorm(n, 0, runif(1, 3, 8))
  data.frame(area, a = round(50 + effect[1] + common + rnorm(n, 0, 4), 1), b = round(30 + effect[2] + 0.6 * common + rnorm(n, 0, 2), 1),
    c = ifelse(runif(n) < 0.2 | area == "J", NA, round(20 + effect[3] - 0.5 * common + rnorm(n, 0, 5), 1)))
}))
write.csv(records, file.path(folder, "outcomes.csv"), row.names = FALSE, na = "", quote = FALSE)
outcomes <- c("a", "b", "c")
M <- length(sizes)
y <- sapply(outcomes, function(k) tapply(records[[k]], records$area, mean, na.rm = TRUE))
n <- sapply(outcomes, function(k) tapply(!is.na(records[[k]]), records$area, sum))
own <- lapply(names(sizes), function(area) {
  influence <- sapply(outcomes, function(k) ifelse(records$area == area & !is.na(records[[k]]), (records[[k]] - y[area, k]) / n[area, k], 0))
  unname(vcov(svytotal(~a + b + c, svydesign(~1, weights = ~1, data = as.data.frame(influence)))))
})
entry <- function(V, k, l) sapply(V, function(one) one[k, l])
by_pair <- function(f) outer(1:3, 1:3, Vectorize(f))
pooled_correlation <- by_pair(function(k, l) {
  total <- function(i, j) sum(n[, k] * n[, l] * entry(own, i, j))
  total(k, l) / sqrt(total(k, k) * total(l, l))
})
unit_variance <- sapply(outcomes, function(k) sigma(lm(records[[k]] ~ records$area))^2)
sampling_with <- function(least_own) lapply(1:M, function(i) {
  is_own <- n[i, ] >= least_own
  sd <- ifelse(n[i, ] == 0, 0, sqrt(ifelse(is_own, diag(own[[i]]), unit_variance / n[i, ])))
  by_pair(function(k, l) if (is_own[k] && is_own[l]) own[[i]][k, l] else pooled_correlation[k, l] * sd[k] * sd[l])
})

partial_moment <- function(z) (1 + z^2) * pnorm(z) + z * dnorm(z)
equilibrium <- function(R) uniroot(function(z) partial_moment(z) - R * partial_moment(-z), c(-5, 5), tol = 1e-14)$root
targets <- list(a = c(1, 0, 0), b = c(0, 1, 0), c = c(0, 0, 1), gap = c(1, -2, 0))
thresholds <- c(a = 52, b = 29, c = 21, gap = -9)

multivariate <- function(V) {
  q <- sweep(n, 2, colSums(n), "/")
  mu <- colSums(q * y, na.rm = TRUE)
  Sigma <- by_pair(function(k, l) {
    both <- n[, k] * n[, l] > 0
    p <- proportions(sqrt(n[both, k] * n[both, l]))
    (cov.wt(y[both, c(k, l)], p, method = "ML")$cov[1, 2] - sum(p * (1 - p) * entry(V[both], k, l))) / sum(p * (1 - p))
  })
  stopifnot(eigen(Sigma)$values > 0)
  of_mean <- Reduce(`+`, lapply(1:M, function(i) diag(q[i, ]) %*% (V[[i]] + Sigma) %*% diag(q[i, ])))

  # Longford (1999). A component that an area lacks is given a vast sampling variance.
  composite <- function(i, w) {
    lacks <- n[i, ] == 0
    Vi <- V[[i]] + diag(1e9 * lacks)
    Q <- diag(q[i, ])
    D <- Vi + of_mean + Sigma - Q %*% Vi - Vi %*% Q
    yi <- ifelse(lacks, mu, y[i, ])
    mse_at <- function(b) drop(t(w - b) %*% Vi %*% (w - b) + t(b) %*% (Sigma + of_mean) %*% b + 2 * t(b) %*% Q %*% Vi %*% (w - b))
    b <- drop(solve(D, (diag(3) - Q) %*% Vi %*% w))
    alone <- w * diag(Vi) * (1 - q[i, ]) / diag(D)
    has <- all(w[lacks] == 0)
    squared_bias <- max(0, sum(b * (yi - mu))^2 - t(b) %*% (D - Sigma) %*% b)
    data.frame(estimate = sum(yi * (w - b) + mu * b), se = sqrt(mse_at(b)), shrinkage = sum(b * w) / sum(w * w),
      directSe = if (has) sqrt(drop(t(w) %*% own[[i]] %*% w)) else NA,
      univariateEstimate = sum(yi * (w - alone) + mu * alone), gain = 1 - mse_at(b) / mse_at(alone),
      conditionalSe = if (has) sqrt(drop(mse_at(b) - t(b) %*% Sigma %*% b + squared_bias)) else NA,
      residual = if (has) drop(t(w) %*% solve(D, yi - mu) / sqrt(t(w) %*% solve(D, w))) else NA)
  }

  # Longford (2015), with a penalty of 10 and the quadratic loss.
  policy <- function(i, u, threshold, z = equilibrium(10)) {
    has <- n[i, ] > 0
    if (any(u[!has] != 0)) return(NA)
    d <- drop(Sigma %*% u * (threshold - sum(u * mu)) / drop(t(u) %*% Sigma %*% u))[has]
    s <- function(b) sqrt(drop(t(u[has] - b) %*% V[[i]][has, has] %*% (u[has] - b)))
    mse <- function(b) s(b)^2 + drop(t(b) %*% Sigma[has, has] %*% b) + (sum(b * d) + z * s(b))^2
    b <- optim(0 * d, mse, method = "BFGS", control = list(reltol = 1e-16, ndeps = 1e-5 + 0 * d))$par
    sum((u[has] - b) * y[i, has] + b * (mu[has] + d)) + z * s(b)
  }

  list(correlations = c(cov2cor(Sigma)), targets = sapply(names(targets), simplify = FALSE, function(name) {
    w <- targets[[name]]
    c(list(mean = sum(w * mu), betweenVariance = drop(t(w) %*% Sigma %*% w), threshold = thresholds[[name]],
      policyEstimate = sapply(1:M, policy, w, thresholds[[name]])), do.call(rbind, lapply(1:M, composite, w)))
  }), explained = 1 - 1 / (solve(Sigma)[1, 1] * Sigma[1, 1]))
}
save_json(lapply(c(direct = 1, pooled = Inf, "pool-small" = 50), function(least) multivariate(sampling_with(least))), "multivariate.json")

# The Fay-Herriot model by REML. metafor's error leaves out 2 g3, which is added.
areas <- read.csv("tests/fixtures/peers/areas.csv")
areas$population <- round(areas$x^2)
fay_herriot <- function(yi, vi) {
  fit <- rma(yi, vi, mods = ~areas$x, method = "REML", control = list(threshold = 1e-13))
  w <- 1 / (fit$tau2 + vi)
  with(blup(fit), list(betweenVariance = fit$tau2, estimate = pred, se = sqrt(se^2 + 4 * vi^2 * w^3 / sum(w^2))))
}

# Transformed fits, from counts and from estimates with standard errors.
forward <- list(log = log, logit = qlogis, arcsine = function(p) asin(sqrt(p)))
backward <- list(log = exp, logit = plogis, arcsine = function(x) sin(pmin(pi / 2, pmax(0, x)))^2)
carried_back <- function(fit, link) {
  moment <- function(power) mapply(function(m, s) integral(function(z) backward[[link]](m + s * z)^power * dnorm(z), -10, 10), fit$estimate, fit$se)
  list(betweenVariance = fit$betweenVariance, estimate = moment(1), se = sqrt(moment(2) - moment(1)^2),
    lower = backward[[link]](qnorm(0.025, fit$estimate, fit$se)), upper = backward[[link]](qnorm(0.975, fit$estimate, fit$se)))
}
from_counts <- function(link) {
  measure <- c(log = "PLN", logit = "PLO", arcsine = "PAS")[[link]]
  with(escalc(measure, xi = count, ni = n, data = areas, add = if (link == "arcsine") 0 else 0.5, to = "all"), fay_herriot(c(yi), vi))
}
from_estimates <- function(link) {
  rate <- areas$y / 40
  slope <- (forward[[link]](rate + 1e-6) - forward[[link]](rate - 1e-6)) / 2e-6
  fay_herriot(forward[[link]](rate), slope^2 * areas$v / 1600)
}
save_json(sapply(names(forward), simplify = FALSE, function(link)
  list(counts = carried_back(from_counts(link), link), estimates = carried_back(from_estimates(link), link))), "transforms.json")

# Benchmarking: the moves with the least sum of move^2/cost that bring each region's mean to its figure.
plain <- fay_herriot(areas$y, areas$v)
benchmarked <- function(cost, regions, figures) {
  A <- proportions(t(sapply(unique(regions), function(region) areas$population * (regions == region))), 1)
  system <- rbind(cbind(diag(1 / cost), t(A)), cbind(A, diag(0, nrow(A))))
  move <- unname(solve(system, c(0 * cost, figures - A %*% plain$estimate))[seq_along(cost)])
  list(estimate = plain$estimate + move, se = sqrt(plain$se^2 + move^2))
}
regional <- sapply(split(areas, areas$region), function(one) weighted.mean(one$y, one$population))
save_json(lapply(list(ratio = plain$estimate / areas$population, difference = plain$se^2), function(cost)
  list(national = benchmarked(cost, rep("all", nrow(areas)), 12.5), regional = benchmarked(cost, areas$region, regional))), "benchmarks.json")

# The value of 40 more interviews under the logit transform: the regret now, less the expected regret of the better
# action once the new estimate is known. The threshold is 0.3, the penalty 5 and the loss quadratic.
logit <- from_counts("logit")
per_head <- mapply(function(m, s) {
  regrets <- function(likelihood) {
    term <- function(x) (plogis(x) - 0.3)^2 * dnorm(x, m, s) * likelihood(plogis(x))
    c(miss = 5 * integral(term, qlogis(0.3), 8), needless = integral(term, -8, qlogis(0.3)))
  }
  after <- Vectorize(function(new) min(regrets(function(rate) dnorm(new, rate, sqrt(0.3 * 0.7 / 40)))))
  min(regrets(function(rate) 1)) - sum(after(seq(-0.5, 1.5, 0.001))) * 0.001
}, logit$estimate, logit$se)
save_json(list(value = per_head * areas$population), "resurvey.json")

# The adjusted Fay-Herriot fit. With four areas and two coefficients, the factor is that of Yoshimori and Lahiri.
adjusted <- function(M) with(areas[1:M, ], {
  log_factor <- function(s2) if (M > 4) log(s2) else log(atan(sum(s2 / (s2 + v)))) / M
  slope_of <- function(f, at) (f(at * (1 + 1e-5)) - f(at * (1 - 1e-5))) / (2e-5 * at)
  objective <- function(s2) c(logLik(rma(y, v, mods = ~x, tau2 = s2), REML = TRUE)) + log_factor(s2)
  s2 <- uniroot(function(at) slope_of(objective, at), c(1e-3, 100), tol = 1e-12)$root
  fit <- rma(y, v, mods = ~x, tau2 = s2)
  w <- 1 / (s2 + v)
  explained <- max(0, mean((x - mean(x))^2) * (coef(fit)[[2]]^2 - vcov(fit)[2, 2]))
  list(count = M, betweenVariance = s2, mean = mean(fitted(fit)), explained = explained / (explained + s2),
    estimate = blup(fit)$pred, shrinkage = v * w, residual = c(rstandard(fit)$z),
    se = sqrt(blup(fit)$se^2 + (v * w)^2 * (4 * w - 2 * slope_of(log_factor, s2)) / sum(w^2)))
})
save_json(lapply(c(36, 5, 4), adjusted), "adjusted.json")

# The logit model, with the last two areas unsampled. Its parameters are the coefficients and log sd. Integrals are
# sums over a fine grid of logits, and derivatives are finite differences.
counts <- within(areas, { count[35:36] <- 0; n[35:36] <- 0 })
sampled <- counts$n > 0
X <- cbind(1, counts$x - 40) %*% diag(c(1, 0.1))
grid <- seq(-12, 10, 0.01)
binomial <- t(mapply(function(count, n) dbinom(count, n, plogis(grid)), counts$count, counts$n))
joint <- function(theta) 0.01 * binomial * dnorm(outer(drop(X %*% theta[1:2]), grid, "-"), 0, exp(theta[3]))
jacobian <- function(f, at) sapply(1:3, function(j) (f(at + 1e-4 * (1:3 == j)) - f(at - 1e-4 * (1:3 == j))) / 2e-4)
logit_model <- function(is_adjusted) {
  log_likelihood <- function(theta) sum(log(rowSums(joint(theta)))[sampled])
  penalty <- function(theta) {
    p <- plogis(X[sampled, ] %*% theta[1:2])
    sum(hat(X[sampled, 2]) * log(p * (1 - p)) / 2) + plogis(2 * theta[3], log.p = TRUE)
  }
  objective <- function(theta) -log_likelihood(theta) - is_adjusted * penalty(theta)
  theta <- optim(c(-1, 0, 0), objective, function(at) jacobian(objective, at), method = "BFGS", control = list(reltol = 1e-15))$par
  covariance <- solve(optimHess(theta, objective))
  s2 <- exp(2 * theta[3])
  posterior <- proportions(joint(theta), 1)
  variance <- drop(posterior %*% grid^2 - (posterior %*% grid)^2)
  slopes <- jacobian(function(at) proportions(joint(at), 1) %*% grid, theta)
  added <- rowSums(slopes[, 1:2] %*% covariance[1:2, 1:2] * slopes[, 1:2]) + 2 * slopes[, 3]^2 * covariance[3, 3]
  estimate <- drop(posterior %*% plogis(grid))
  rows <- lapply(seq_along(estimate), function(i) {
    centre <- sum(X[i, ] * theta[1:2])
    fall <- function(x) with(counts[i, c("count", "n")], 2 * (dbinom(count, n, count / max(1, n), log = TRUE) - dbinom(count, n, plogis(x), log = TRUE))) + (x - centre)^2 / s2
    mode <- optimize(fall, c(-8, 8), tol = 1e-10)$minimum
    widened <- plogis(mode + sqrt(1 + added[i] / variance[i]) * (grid - mode))
    data.frame(se = sqrt(sum(posterior[i, ] * (widened - estimate[i])^2)), residual = if (sampled[i]) sign(mode - centre) * sqrt(fall(mode)) else NA)
  })
  c(list(betweenVariance = s2, logLikelihood = log_likelihood(theta), aic = 6 - 2 * log_likelihood(theta), mean = mean(estimate),
    slope = c(theta[2], sqrt(covariance[2, 2])) / 10, estimate = estimate, shrinkage = variance / s2), do.call(rbind, rows))
}
save_json(list(ml = logit_model(FALSE), adjusted = logit_model(TRUE)), "logit.json")
