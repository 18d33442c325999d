# The study of Longford (2015, section 4), vectorised over replications. It reads truth, population and n as CSV on
# standard input, and prints the seconds of its fastest run and the three expected losses.
country <- read.csv(file("stdin"))
arguments <- as.integer(commandArgs(trailingOnly = TRUE))
threshold <- 20
penalty <- 10

study <- function(replications) {
  truth <- country$truth
  n <- country$n
  areas <- length(n)
  z <- uniroot(function(z) {
    moment <- function(z) (1 + z^2) * pnorm(z) + z * dnorm(z)
    moment(z) - penalty * moment(-z)
  }, c(0, 5), tol = 1e-12)$root
  across <- function(values) rep(values, each = areas)

  y <- matrix(100 * rbinom(areas * replications, n, truth / 100) / n, areas)
  v <- y * (100 - y) / (n - 1)
  q <- n / sum(n)
  k <- sum(n * q)
  national <- colSums(q * y)
  deviation <- y - across(national)
  unit <- national * (100 - national)
  between <- pmax(0, (colSums(n * deviation^2) - (areas - 1) * unit) / (sum(n) - k - areas + 1))
  error <- (unit + between * (k - 1)) / sum(n)
  composite <- y - pmin(1, v * (1 - q) / (v * (1 - 2 * q) + across(error + between))) * deviation

  lift <- z * sqrt(v)
  gap <- lift - across(threshold - national)
  policy <- threshold + (1 - pmin(1, (v + lift * gap) / (v + across(between) + gap^2))) * (y + lift - threshold)

  need <- truth > threshold
  weight <- country$population * ifelse(need, penalty, 1)
  loss <- function(estimate) sum(weight * rowMeans(((estimate > threshold) != need) * (estimate - truth)^2))
  c(loss(y), loss(composite), loss(policy))
}

set.seed(1)
seconds <- Inf
for (run in seq_len(arguments[2])) seconds <- min(seconds, system.time(losses <- study(arguments[1]))[["elapsed"]])
cat(seconds, losses)
