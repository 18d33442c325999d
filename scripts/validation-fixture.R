# Writes tests/fixtures/validation.json: 40 made-up areas, and what R makes of them. Run from the project's root.
set.seed(6)
n <- 40
se <- round(runif(n, 0.8, 1.6), 3)
estimate <- round(rnorm(n, 16, 2), 3)
validationSe <- round(runif(n, 0.4, 0.9), 3)
validation <- round(estimate + 0.4 + 1.3 * rnorm(n, 0, sqrt(se^2 + validationSe^2)), 3)
group <- rep(c("north", "south"), c(15, 25))
gap <- estimate - validation
claimed <- se^2 + validationSe^2
t <- gap / sqrt(claimed)
meanOf <- function(x) with(t.test(x), list(value = mean(x), se = stderr, lower = conf.int[1], upper = conf.int[2]))
coverage <- function(level) with(prop.test(sum(abs(t) <= qnorm((1 + level) / 2)), n, correct = FALSE),
  list(value = unname(estimate), lower = conf.int[1], upper = conf.int[2]))
ratio <- survey::svyratio(~claimed, ~I(gap^2), survey::svydesign(~1, weights = rep(1, n), data = data.frame(claimed, gap)))
line <- lm(validation ~ estimate)
jsonlite::write_json(list(
  areas = data.frame(area = sprintf("a%02d", 1:n), group, estimate, se, validation, validationSe),
  tDiff = t,
  measures = list(
    relativeBias = meanOf(gap / validation),
    relativeAbsoluteBias = meanOf(abs(gap / validation)),
    mseRatio = list(value = c(ratio$ratio), se = sqrt(c(ratio$var))),
    coverage95 = coverage(0.95),
    coverage99 = coverage(0.99)
  ),
  groupedMseRatio = mean(tapply(claimed, group, sum) / tapply(gap^2, group, sum)),
  slope = unname(coef(line)[2]),
  waldPValue = pchisq(sum(t^2), n, lower.tail = FALSE),
  # With all variances adding up to 1 and no shared error, the verdict's tests are the textbook ones.
  biasPValue = t.test(gap)$p.value,
  scatterPValue = pchisq((n - 1) * var(gap / 2), n - 1, lower.tail = FALSE),
  scatterPValueIfFitted = pf(var(gap / 2), n - 1, 30, lower.tail = FALSE)
), "tests/fixtures/validation.json", auto_unbox = TRUE, digits = 12)
