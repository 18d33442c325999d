# Makes the demo's tables from the California Department of Education's records of 6,194 schools,
# which the R package survey ships as `apipop`. Run from the project's root: Rscript scripts/make-demo.R
data(api, package = "survey")
schools <- apipop[order(apipop$cds), ]
schools$type <- c(E = "elementary", H = "high", M = "middle")[as.character(schools$stype)]
save <- function(table, name) write.csv(table, file.path("demo", name), row.names = FALSE, quote = FALSE)
set.seed(2000, kind = "Mersenne-Twister", sample.kind = "Rejection")

# A simple random sample within each type of school. Small counties are left to chance, so some get none.
sizes <- c(elementary = 360, high = 120, middle = 120)
totals <- table(schools$type)
drawn <- sort(unlist(lapply(names(sizes), function(type) sample(which(schools$type == type), sizes[[type]]))))
survey <- schools[drawn, ]
save(data.frame(
  county = survey$cname, type = survey$type, type_schools = as.vector(totals[survey$type]),
  weight = round(as.vector(totals[survey$type] / sizes[survey$type]), 4),
  score = survey$api00, previous_score = survey$api99
), "schools.csv")

by_county <- function(values, summary) as.vector(tapply(values, schools$cname, summary))
counties <- sort(unique(schools$cname))
frame <- data.frame(county = counties, schools = by_county(schools$api00, length), meals = round(by_county(schools$meals, mean), 1))
save(frame, "counties.csv")
save(data.frame(
  county = counties, rate = round(by_county(schools$api00 < 600, mean), 6), schools = frame$schools,
  n = as.vector(table(factor(survey$cname, counties))), meals = frame$meals
), "truth.csv")

# An independent check: up to 25 schools, drawn afresh, in each county where the survey has fewer than 10.
thin <- counties[table(factor(survey$cname, counties)) < 10]
check <- do.call(rbind, lapply(thin, function(county) {
  all <- which(schools$cname == county)
  data.frame(county = county, county_schools = length(all), score = schools$api00[all[sample.int(length(all), min(25, length(all)))]])
}))
save(check, "check.csv")

# The first sample as a statistics office might publish it: means with 90% margins, withheld below three schools.
survey$stratum_size <- as.vector(totals[survey$type])
design <- survey::svydesign(ids = ~1, strata = ~type, fpc = ~stratum_size, data = survey)
means <- survey::svyby(~api00, ~cname, design, survey::svymean)[counties, ]
sampled <- as.vector(table(factor(survey$cname, counties)))
published <- function(values) ifelse(sampled < 3, "[u]", round(values))
save(data.frame(
  county = counties, mean_score = published(means$api00), margin = published(1.645 * means$se),
  schools = frame$schools, meals = frame$meals
), "published.csv")

# Two years of a survey, each with a simple random sample of its own, so that their errors are independent.
round_of <- function(year, scores) {
  drawn <- sample.int(nrow(schools), 600)
  count <- function(rows) as.vector(table(factor(schools$cname[rows], counties)))
  counts <- data.frame(county = counties, year = year, sampled = count(drawn), low = count(drawn[scores[drawn] < 600]))
  counts[counts$sampled > 0, ]
}
save(rbind(round_of(1999, schools$api99), round_of(2000, schools$api00)), "rounds.csv")
