# Writes tests/fixtures/hierarchical/jags.json: the hierarchical model's posterior as JAGS samples it.
# Run from the project's root: Rscript scripts/hierarchical-fixture.R
suppressMessages({ library(rjags); library(jsonlite) })
source("scripts/hierarchical-jags.R")
set.seed(11)

posterior <- function(model, data) {
  chain <- jags.model(textConnection(model), data, inits = list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = 1), quiet = TRUE)
  update(chain, 3000, progress.bar = "none")
  draws <- jags.samples(chain, c("theta", "sigma"), 120000, thin = 2, progress.bar = "none")
  theta <- draws$theta[, , 1]
  ends <- apply(theta, 1, quantile, c(0.025, 0.975), type = 1)
  list(mean = rowMeans(theta), sd = apply(theta, 1, sd), lower = ends[1, ], upper = ends[2, ],
       above = rowMeans(theta > data$threshold), variance = mean(draws$sigma^2), totalSd = sd(colMeans(theta)))
}

# Areas from 2 units to thousands, some unsampled, one fully counted, and many with one or two answers.
counts <- function(areas, centre, sd) {
  units <- round(exp(seq(log(2), log(4000), length.out = areas)))
  n <- pmin(units, rpois(areas, 0.6 * sqrt(units)))
  n[c(3, areas - 2)] <- 0
  n[2] <- units[2]
  x <- round(rnorm(areas), 2)
  count <- rbinom(areas, n, plogis(centre + 0.5 * x + sd * rnorm(areas)))
  threshold <- round(plogis(centre + 0.3), 3) + 0.0001
  list(areas = data.frame(units, n, count, x), threshold = threshold,
       posterior = posterior(COUNTS_MODEL, c(countsData(units, n, count, x), threshold = threshold)))
}

published <- function(areas) {
  population <- round(exp(rnorm(areas, 9, 1)))
  x <- round(rnorm(areas), 2)
  se <- round(runif(areas, 1, 5), 2)
  y <- round(50 + 3 * x + rnorm(areas, 0, sqrt(4 + se^2)), 2)
  y[4] <- NA
  size <- log(population) - mean(log(population))
  model <- "model {
    for (i in 1:M) {
      theta[i] ~ dnorm(centre + b0 + b1 * x[i] + b2 * z[i], 1 / (sigma * exp(power * size[i]))^2)
      y[i] ~ dnorm(theta[i], 1 / se[i]^2)
    }
    b0 ~ dnorm(0, 1 / (5 * s)^2); b1 ~ dnorm(0, 1 / (5 * s)^2); b2 ~ dnorm(0, 1 / (0.1 * s)^2)
    sigma ~ dgamma(2, 4 / s); power ~ dnorm(-0.15, 1 / 0.15^2); unused <- threshold
  }"
  data <- list(M = areas, y = y, se = se, x = standardised(x), z = standardised(size), size = size,
               centre = mean(y, na.rm = TRUE), s = sd(y, na.rm = TRUE), threshold = 52)
  list(areas = data.frame(population, x, y, se), threshold = 52, posterior = posterior(model, data))
}

cases <- list(few = counts(10, -0.7, 0.6), many = counts(40, -1, 0.8), rare = counts(30, -3, 0.5), published = published(12))
write_json(cases, "tests/fixtures/hierarchical/jags.json", auto_unbox = TRUE, digits = I(5), na = "null")
