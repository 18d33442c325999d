# Writes tests/fixtures/borrowing.json: a Rao-Yu fit by metafor with its MSEs from dense matrices, and a Ybarra-Lohr fit.
suppressMessages({ library(metafor); library(jsonlite) })
set.seed(4)
d <- expand.grid(year = c(2016, 2017, 2019, 2020), area = 1:25)
lag <- abs(outer(d$year, d$year, "-")); same <- outer(d$area, d$area, "==")
covariance <- function(theta) same * (theta[1] + theta[2] * theta[3]^lag)
d$x <- round(rnorm(100), 2); d$se <- round(runif(100, 0.3, 0.9), 2)
d$y <- round(5 + d$x + drop(t(chol(covariance(c(2, 1.5, 0.5)))) %*% rnorm(100)) + d$se * rnorm(100), 2)
d$y[c(4, 7, 13:16, 42, 99)] <- NA
s <- !is.na(d$y); d$series <- d$area
fit <- rma.mv(y, se^2, mods = ~x, random = list(~1 | area, ~year | series), struct = "CAR", data = d[s, ], control = list(rel.tol = 1e-12))
theta <- c(fit$sigma2, fit$tau2, fit$rho)
X <- cbind(1, d$x); G <- covariance(theta); V <- G[s, s] + diag(d$se[s]^2); W <- solve(V)
Q <- solve(t(X[s, ]) %*% W %*% X[s, ]); P <- W - W %*% X[s, ] %*% Q %*% t(X[s, ]) %*% W
slope <- function(f, k) { h <- 1e-6 * (1:3 == k); (f(theta + h) - f(theta - h)) / 2e-6 }
weights <- function(theta) covariance(theta)[, s] %*% solve(covariance(theta)[s, s] + diag(d$se[s]^2))
PV <- lapply(1:3, function(k) P %*% slope(covariance, k)[s, s]); L <- lapply(1:3, function(k) slope(weights, k))
J <- solve(outer(1:3, 1:3, Vectorize(function(k, l) sum(PV[[k]] * t(PV[[l]])) / 2)))
A <- X - weights(theta) %*% X[s, ]
M <- G - weights(theta) %*% G[s, ] + A %*% Q %*% t(A)
for (k in 1:3) for (l in 1:3) M <- M + 2 * J[k, l] * L[[k]] %*% V %*% t(L[[l]])
last <- which(d$year == 2020)
panel <- list(rows = d[c("area", "year", "x", "y", "se")], theta = theta, se = sqrt(diag(M)),
  estimate = drop(X %*% coef(fit) + G[, s] %*% P %*% d$y[s]),
  changeSe = sqrt(diag(M)[last] + diag(M)[last - 1] - 2 * M[cbind(last, last - 1)]))

n <- data.frame(area = 1:30, xSe = round(runif(30, 0, 0.8), 2), se = round(runif(30, 0.5, 1.2), 2))
true <- rnorm(30, 3, 2); n$x <- round(true + n$xSe * rnorm(30), 2); n$y <- round(1 + true + 1.5 * rnorm(30) + n$se * rnorm(30), 2)
ybarraLohr <- function(used) {
  X <- cbind(1, n$x); w <- rep(1, 30)
  for (round in 1:200) {
    beta <- solve(crossprod(X * w * used, X) - diag(c(0, sum(w * used * n$xSe^2))), crossprod(X * w * used, n$y))
    residual <- drop(n$y - X %*% beta); noise <- beta[2]^2 * n$xSe^2
    between <- max(0, sum(used * (residual^2 - n$se^2 - noise)) / (sum(used) - 2)); w <- 1 / (between + n$se^2 + noise)
  }
  list(estimate = n$y - n$se^2 * w * residual, g1 = n$se^2 * w * (between + noise))
}
whole <- ybarraLohr(rep(1, 30)); others <- lapply(1:30, function(j) ybarraLohr(1:30 != j))
mse <- whole$g1 + 29 / 30 * rowSums(sapply(others, function(o) (o$estimate - whole$estimate)^2 - (o$g1 - whole$g1)))
write_json(list(panel = panel, noisy = list(rows = n, estimate = whole$estimate, se = sqrt(mse))),
  "tests/fixtures/borrowing.json", digits = 8, na = "null")
