# The spatial model by its dense formulas, sharing nothing with the sparse code.
# Writes tests/fixtures/spatial/dense.json. Run from the project's root: Rscript scripts/spatial-fixture.R
trace <- function(m) sum(diag(m))

solve_case <- function(name, method, seed, rho, s2, side = 7, islands = 0, unsampled = 0, noise = 1) {
  set.seed(seed)
  m <- side^2 + islands
  gap <- as.matrix(dist(expand.grid(1:side, 1:side)))
  B <- matrix(0, m, m)
  B[1:side^2, 1:side^2] <- upper.tri(gap) & (gap == 1 | (gap < 1.5 & runif(side^4) < 0.3))
  pairs <- which(B == 1, arr.ind = TRUE) - 1
  B <- B + t(B)
  W <- B / pmax(1, rowSums(B))
  I <- diag(m)
  X <- cbind(1, round(rnorm(m, 5, 2), 2))
  v <- round(exp(rnorm(m)), 3)
  y <- round(drop(X %*% c(10, 1.5) + solve(I - rho * W, rnorm(m, 0, sqrt(s2)))) + noise * rnorm(m, 0, sqrt(v)), 3)
  y[sample(m, unsampled)] <- NA
  s <- !is.na(y)
  shape <- function(r) tcrossprod(solve(I - r * W))
  gls <- function(G) {
    Vi <- solve(G[s, s] + diag(v[s]))
    Q <- solve(t(X[s, ]) %*% Vi %*% X[s, ])
    list(Vi = Vi, Q = Q, P = Vi - Vi %*% X[s, ] %*% Q %*% t(X[s, ]) %*% Vi)
  }
  logdet <- function(a) determinant(a)$modulus[1]
  likelihood <- function(f) (logdet(f$Vi) - drop(y[s] %*% f$P %*% y[s]) - sum(s) * log(2 * pi)) / 2
  best_variance <- function(r) {
    K <- shape(r)
    optimize(function(l) {
      f <- gls(exp(l) * K)
      likelihood(f) + (method != "ml") * logdet(f$Q) / 2 + (method == "adjusted") * l
    }, c(-22, 6), maximum = TRUE, tol = 1e-9)
  }
  grid <- tanh(seq(-atanh(0.999), atanh(0.999), length.out = 41))
  k <- which.max(sapply(grid, function(r) best_variance(r)$objective))
  r <- optimize(function(r) best_variance(r)$objective, grid[c(max(1, k - 1), min(41, k + 1))], maximum = TRUE, tol = 1e-10)$maximum
  if (abs(r) > 0.99899) r <- sign(r) * 0.999
  a <- exp(best_variance(r)$maximum)
  if (a < 1e-8) a <- r <- 0
  known <- a == 0 || abs(r) == 0.999

  K <- shape(r)
  G <- a * K
  f <- gls(G)
  beta <- f$Q %*% t(X[s, ]) %*% f$Vi %*% y[s]
  S <- G[, s] %*% f$Vi
  R <- I
  R[, s] <- R[, s] - S
  dK <- 2 * r * crossprod(W) - W - t(W)
  dG <- list(K, -a * K %*% dK %*% K)
  mixed <- -K %*% dK %*% K
  ddG <- list(list(0 * K, mixed), list(mixed, 2 * a * K %*% (dK %*% K %*% dK - crossprod(W)) %*% K))
  free <- if (known) 1 else 1:2
  P <- if (known) f$Vi else f$P
  J <- solve(outer(free, free, Vectorize(function(k, l) trace(P %*% dG[[k]][s, s] %*% P %*% dG[[l]][s, s]) / 2)))
  score <- switch(method, reml = 0 * free, adjusted = c(1 / a, 0)[free],
                  ml = sapply(free, function(k) trace((f$P - f$Vi) %*% dG[[k]][s, s]) / 2))
  bias <- J %*% score
  g1 <- diag(G - S %*% G[s, ])
  for (k in free) g1 <- g1 - bias[k] * diag(R %*% dG[[k]] %*% t(R))
  mse <- pmax(0, g1) + diag(R %*% X %*% f$Q %*% t(R %*% X))
  L <- lapply(dG, function(d) R %*% d[, s] %*% f$Vi)
  for (k in free) for (l in free) {
    mse <- mse + J[k, l] * diag(2 * L[[k]] %*% solve(f$Vi) %*% t(L[[l]]) - R %*% ddG[[k]][[l]] %*% t(R) / 2)
  }
  spread <- sqrt(a + v[s])
  e <- eigen(f$Vi * outer(spread, spread), symmetric = TRUE)
  residuals <- y
  residuals[s] <- e$vectors %*% (sqrt(e$values) * t(e$vectors)) %*% ((y - X %*% beta)[s] / spread)
  cat(name, a, r, "\n")
  list(name = name, method = method, from = pairs[, 1], to = pairs[, 2], x = X[, 2], y = y, v = v,
       betweenVariance = a, spatialCorrelation = r, coefficients = drop(beta), se = sqrt(diag(f$Q)),
       logLikelihood = likelihood(f), estimate = drop(X %*% beta + S %*% (y - X %*% beta)[s]), mse = mse,
       shrinkage = diag(R), residuals = residuals)
}

jsonlite::write_json(list(
  solve_case("REML", "reml", 1, 0.6, 3),
  solve_case("ML", "ml", 1, 0.6, 3),
  solve_case("adjusted", "adjusted", 1, 0.6, 3),
  solve_case("islands and unsampled areas", "reml", 2, 0.5, 4, islands = 3, unsampled = 12),
  solve_case("negative correlation", "reml", 13, -0.9, 2),
  solve_case("high correlation", "ml", 4, 0.97, 2),
  solve_case("upper bound", "reml", 5, 0.999, 0.5),
  solve_case("lower bound", "reml", 6, -1.2, 1),
  solve_case("no variance", "reml", 7, 0, 0, noise = 0.3)
), "tests/fixtures/spatial/dense.json", digits = I(10), auto_unbox = TRUE, na = "null")
