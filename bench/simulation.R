# The study of Longford (2015, section 4), vectorised over replications. It reads truth, population and n as CSV on
# standard input. It prints the seconds of its fastest run with the three expected losses alone and with all that
# simulate reports, then the three losses and the three mean squared errors.
country <- read.csv(file("stdin"))
arguments <- as.integer(commandArgs(trailingOnly = TRUE))
threshold <- 20
penalty <- 10

study <- function(replications, in_full) {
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
  shrinkage <- pmin(1, v * (1 - q) / (v * (1 - 2 * q) + across(error + between)))
  composite <- y - shrinkage * deviation

  lift <- z * sqrt(v)
  gap <- lift - across(threshold - national)
  policy <- threshold + (1 - pmin(1, (v + lift * gap) / (v + across(between) + gap^2))) * (y + lift - threshold)

  need <- truth > threshold
  weight <- country$population * ifelse(need, penalty, 1)
  loss <- function(estimate) sum(weight * rowMeans(((estimate > threshold) != need) * (estimate - truth)^2))
  if (!in_full) return(c(loss(y), loss(composite), loss(policy)))

  regrets <- weight * (truth - threshold)^2
  direct_squared <- (y - truth)^2
  scores <- function(estimate, mse = NULL, is_direct = FALSE) {
    act <- estimate > threshold
    wrong <- act != need
    squared <- if (is_direct) direct_squared else (estimate - truth)^2
    own <- wrong * squared
    totals <- drop(weight %*% own)
    regret <- drop(regrets %*% wrong)
    asked <- drop(country$population %*% (act * (estimate - threshold)))
    list(
      loss = mean(totals), mse = mean(rowMeans(squared)),
      errors = c(sd(totals), sd(regret)) / sqrt(replications), regret = mean(regret),
      asked = c(mean(asked), sd(asked), quantile(asked, c(0.05, 0.5, 0.95))), histogram = hist(asked, plot = FALSE),
      by_area = cbind(
        rowMeans(wrong), rowMeans(own), rowMeans(own^2), rowMeans(estimate) - truth,
        if (!is.null(mse)) rowMeans(squared <= qnorm(0.975)^2 * mse),
        if (!is_direct) rowMeans(squared < direct_squared)
      )
    )
  }
  all <- list(scores(y, v, TRUE), scores(composite, v * (1 - shrinkage * (1 - q))), scores(policy))
  c(sapply(all, `[[`, "loss"), sapply(all, `[[`, "mse"))
}

set.seed(1)
fastest <- function(in_full) min(replicate(arguments[2], system.time(study(arguments[1], in_full))[["elapsed"]]))
cat(fastest(FALSE), fastest(TRUE), study(arguments[1], TRUE))
