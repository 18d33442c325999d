# Writes tests/fixtures/hierarchical/neighbours.json: the hierarchical model with neighbours, as JAGS samples it.
# Run from the project's root: Rscript scripts/neighbours-fixture.R
suppressMessages({ library(rjags); library(jsonlite) })
source("scripts/hierarchical-jags.R")
set.seed(5)

# A mainland of squares, a chain of three islands, and one island by itself.
mapOf <- function(across, down) {
  mainland <- across * down
  cell <- matrix(seq_len(mainland), across)
  pairs <- rbind(cbind(c(cell[-across, ]), c(cell[-1, ])), cbind(c(cell[, -down]), c(cell[, -1])), mainland + cbind(1:2, 2:3))
  part <- c(rep(1, mainland), 2, 2, 2, 3)
  list(pairs = pairs, part = part, areas = length(part), east = c(row(cell), rep(0, 4)) > across / 2,
       trend = c(standardised(c(row(cell) + col(cell) / 2)), 1, 1, 1, 0))
}

# The field's covariance, from dense matrices: each part varies by 1 about the level that the intercept takes up.
fieldCovariance <- function(map) {
  adjacency <- matrix(0, map$areas, map$areas)
  adjacency[rbind(map$pairs, map$pairs[, 2:1])] <- 1
  size <- ave(map$part, map$part, FUN = length)
  covariance <- solve(diag(rowSums(adjacency) + 4 / size) - adjacency)
  variance <- ave(diag(covariance), map$part) - (size > 1) * size / sum(size > 1) / 4
  covariance / sqrt(outer(variance, variance))
}

posterior <- function(likelihood, priors, data, map, weights) {
  model <- paste("model { field <- root %*% shock; for (i in 1:M) { shock[i] ~ dnorm(0, 1)
    line[i] <- b0 + b1 * x[i] + b2 * z[i] + sigma * sqrt(share) * field[i]
    ownSd[i] <- sigma * sqrt(1 - share) * exp(power * size[i])", likelihood, "}
    share ~ dunif(0, 1); power ~ dnorm(-0.15, 1 / 0.15^2);", priors, "}", sep = "\n")
  data$root <- t(chol(fieldCovariance(map)))
  chain <- jags.model(textConnection(model), data, inits = list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = 1), quiet = TRUE)
  update(chain, 3000, progress.bar = "none")
  draws <- jags.samples(chain, c("theta", "sigma"), 100000, thin = 2, progress.bar = "none")
  theta <- draws$theta[, , 1]
  ends <- apply(theta, 1, quantile, c(0.025, 0.975), type = 1)
  groups <- rowsum(theta * weights, map$east) / c(rowsum(weights, map$east))
  ranks <- apply(-theta, 2, rank, ties.method = "random")
  rankEnds <- apply(ranks, 1, quantile, c(0.025, 0.975), type = 1)
  list(mean = rowMeans(theta), sd = apply(theta, 1, sd), lower = ends[1, ], upper = ends[2, ], variance = mean(draws$sigma^2),
       groupSd = unname(apply(groups, 1, sd)), rankLower = rankEnds[1, ], rankUpper = rankEnds[2, ], top = rowMeans(ranks <= 8))
}

counts <- function(map, centre, slope) {
  units <- round(exp(runif(map$areas, log(4), log(4000))))
  n <- pmin(units, rpois(map$areas, 1.5 * sqrt(units)))
  n[c(3, 8, 9, 14, map$areas - 1)] <- 0
  n[2] <- units[2] <- 6
  x <- round(rnorm(map$areas), 2)
  count <- rbinom(map$areas, n, plogis(centre + 0.5 * x + slope * map$trend + 0.2 * rnorm(map$areas)))
  likelihood <- "u[i] ~ dnorm(0, 1); logit(p[i]) <- line[i] + ownSd[i] * u[i]
    count[i] ~ dbin(p[i], n[i]); rest[i] ~ dbin(p[i], units[i] - n[i]); theta[i] <- (count[i] + rest[i]) / units[i]"
  priors <- "b0 ~ dnorm(0, 1 / 5^2); b1 ~ dnorm(0, 1 / 5^2); b2 ~ dnorm(0, 1 / 0.2^2); sigma ~ dgamma(2, 2)"
  list(areas = data.frame(units, n, count, x, east = map$east, population = units), pairs = map$pairs - 1,
       posterior = posterior(likelihood, priors, countsData(units, n, count, x), map, units))
}

published <- function(map) {
  population <- round(exp(rnorm(map$areas, 9, 0.7)))
  x <- round(rnorm(map$areas), 2)
  se <- round(runif(map$areas, 1.5, 4), 2)
  y <- round(50 + x + 3 * map$trend + rnorm(map$areas, 0, sqrt(1 + se^2)), 2)
  y[c(1, 2, 6, 7, 11, 12, 18, map$areas)] <- NA
  size <- log(population) - mean(log(population))
  likelihood <- "u[i] ~ dnorm(0, 1); theta[i] <- centre + line[i] + ownSd[i] * u[i]; y[i] ~ dnorm(theta[i], 1 / se[i]^2)"
  priors <- "b0 ~ dnorm(0, 1 / (5 * s)^2); b1 ~ dnorm(0, 1 / (5 * s)^2); b2 ~ dnorm(0, 1 / (0.1 * s)^2); sigma ~ dgamma(2, 4 / s)"
  data <- list(M = map$areas, y = y, se = se, x = standardised(x), z = standardised(size), size = size,
               centre = mean(y, na.rm = TRUE), s = sd(y, na.rm = TRUE))
  list(areas = data.frame(population, x, y, se, east = map$east), pairs = map$pairs - 1,
       posterior = posterior(likelihood, priors, data, map, population))
}

cases <- list(trend = counts(mapOf(6, 5), -1, 0.7), rare = counts(mapOf(5, 4), -3, 0), published = published(mapOf(5, 5)))
write_json(cases, "tests/fixtures/hierarchical/neighbours.json", auto_unbox = TRUE, digits = I(5), na = "null")
