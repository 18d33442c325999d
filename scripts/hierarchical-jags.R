# The hierarchical model for counts, stated exactly in JAGS. The tests' fixture and the benchmark both use it.
COUNTS_MODEL <- "model {
  for (i in 1:M) {
    u[i] ~ dnorm(0, 1)
    logit(p[i]) <- b0 + b1 * x[i] + b2 * z[i] + sigma * exp(power * size[i]) * u[i]
    count[i] ~ dbin(p[i], n[i])
    rest[i] ~ dbin(p[i], units[i] - n[i])
    theta[i] <- (count[i] + rest[i]) / units[i]
  }
  b0 ~ dnorm(0, 1 / 5^2); b1 ~ dnorm(0, 1 / 5^2); b2 ~ dnorm(0, 1 / 0.2^2)
  sigma ~ dgamma(2, 2); power ~ dnorm(-0.15, 1 / 0.15^2); unused <- threshold
}"

standardised <- function(x) (x - mean(x)) / sqrt(mean((x - mean(x))^2))

countsData <- function(units, n, count, x) {
  size <- log(units) - mean(log(units))
  list(M = length(units), units = units, n = n, count = count, x = standardised(x), z = standardised(size), size = size)
}
