# Writes the Stata and SPSS files that the readers are tested on. From the project's root:
#   LC_ALL=C.UTF-8 Rscript scripts/make-table-fixtures.R
library(haven)
path <- function(name) file.path("tests/fixtures/tables", name)
releases <- c("114" = 10, "115" = 12, "117" = 13, "118" = 14, "119" = 15)

# One made-up survey, in every format.
set.seed(1)
n <- 60
survey <- data.frame(
  area = sprintf("%05d", 1001 + 2 * (seq_len(n) %% 6)),
  village = 1L + seq_len(n) %% 18L,
  weight = round(runif(n, 5, 2000), 2),
  income = replace(round(rnorm(n, 300, 200), 1), c(4, 31), NA),
  poor = replace(rbinom(n, 1, 0.4), 9, NA)
)
write.csv(survey, path("survey.csv"), row.names = FALSE)
for (release in names(releases)) write_dta(survey, path(paste0("survey-", release, ".dta")), version = releases[[release]])
write_sav(survey, path("survey-plain.sav"), compress = "none")
write_sav(survey, path("survey-bytecode.sav"), compress = "byte")
write_sav(survey, path("survey.zsav"), compress = "zsav")

# Value labels, missing-value codes and long text.
long <- function(length) substr(strrep("0123456789", 300), 1, length)
region <- labelled(c(1L, 2L, 2L, 3L), c(North = 1L, "C\u00f4te" = 2L, South = 3L), label = "Region of residence")
literate <- labelled(c(1, 2, 8, 1), c(Yes = 1, No = 2, "Don't know" = 8))
age <- labelled(c(30, 99, tagged_na("a"), -1.5), c(Refused = 99, "Not asked" = tagged_na("a")))
for (release in c("114", "117", "118", "119")) {
  remark <- c(long(if (release == "114") 200 else 2500), "", "b", "b")
  write_dta(data.frame(region, literate, age, remark), path(paste0("labels-", release, ".dta")), version = releases[[release]])
}
spss <- data.frame(
  region, literate,
  age = labelled_spss(c(30, 99, 997, -1.5), c(Refused = 99), na_values = -9, na_range = c(990, 999)),
  remark = c(long(700), "", "b", "b"),
  a_rather_long_name = labelled_spss(c("a", "zz", "b", "a"), c(Apple = "a"), na_values = "zz"),
  wide = labelled_spss(c("first-code", "none", "other-code", ""), c(First = "first-code"), na_values = "none")
)
write_sav(spss, path("labels.sav"), compress = "byte")


# Dates and times.
dates <- data.frame(
  day = as.Date(c("2020-01-01", "1959-12-31", NA)),
  time = as.POSIXct(c("2020-02-29 14:30:05", "2021-01-01 00:00:00", NA), tz = "UTC")
)
write_sav(dates, path("dates.sav"))
periods <- function(values, format) structure(c(values, NA), format.stata = format)
dates$month <- periods(c(720, -1), "%tm")
dates$quarter <- periods(c(243, 0), "%tqCCYY!qq")
write_dta(dates, path("dates.dta"))
