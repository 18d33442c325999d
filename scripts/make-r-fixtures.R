# Writes the R data files that the readers are tested on. From the project's root:
#   LC_ALL=C.UTF-8 Rscript scripts/make-r-fixtures.R
path <- function(name) file.path("tests/fixtures/tables", name)

# The survey of make-table-fixtures.R, in each version and compression.
survey <- read.csv(path("survey.csv"), colClasses = c(area = "character"))
saveRDS(survey, path("survey.rds"))
saveRDS(tibble::as_tibble(survey), path("survey-tibble.rds"), compress = FALSE, version = 2)
saveRDS(data.table::as.data.table(survey), path("survey-data-table.rds"), compress = "xz")
writeBin(serialize(survey, NULL, xdr = FALSE), path("survey-native.rds"))
survey$area <- factor(survey$area, rev(unique(survey$area)))
save(survey, file = path("survey-bzip2.rda"), compress = "bzip2", version = 2)
save(survey, file = path("survey-xz.RData"), compress = "xz")

# Every kind of column, beside the CSV file that R writes of it.
kinds <- data.frame(
  sequence = 1:4,
  sorted = sort(c(4.5, 1, 3, 2)),
  factor = factor(c("10", "2", NA, "10"), c("2", "10")),
  logical = c(TRUE, NA, FALSE, TRUE),
  date = as.Date(c("2020-02-29", "1959-12-31", NA, "1970-01-01")),
  time = as.POSIXct(c("2020-07-01 00:30:00", "2020-01-01 23:59:59", NA, "1999-12-31 12:00:01"), "America/New_York"),
  text = c("C\u00f4te", iconv("S\u00e3o", "UTF-8", "latin1"), NA, "\u6771\u4eac"),
  long = bit64::as.integer64(c("9007199254740993", "-5", NA, "1001")),
  row.names = c("a", "b", "c", "d")
)
kinds$deferred <- as.character(c(1e5, 0.1 + 0.2, NA, 123456))
kinds$deferredWhole <- as.character(100000:100003)
kinds$scaled <- scale(c(1, 1, 1, 5))
saveRDS(kinds, path("kinds.rds"), compress = FALSE)
write.csv(cbind(kinds, row.names. = rownames(kinds)), path("kinds.csv"), row.names = FALSE, na = "")

# Labels from haven, and columns that are not plain.
labels <- tibble::tibble(
  region = haven::labelled(c(1L, 2L, 2L, 3L), c(North = 1L, "C\u00f4te" = 2L, South = 3L), label = "Region of residence"),
  literate = haven::labelled(c(1, 2, 8, 1), c(Yes = 1, No = 2, "Don't know" = 8)),
  age = haven::labelled_spss(c(30, -9, 997, haven::tagged_na("a")), na_values = -9, na_range = c(990, 999)),
  list = list(1, "a", NULL, 1:3),
  nested = data.frame(x = 1:4, y = 1:4, z = 1:4, w = 1:4),
  unmarked = c(rawToChar(as.raw(c(0xcc, 0xee, 0xf1, 0xea, 0xe2, 0xe0))), "b", "c", "d")
)
saveRDS(labels, path("labels.rds"), compress = FALSE, version = 2)

# A workspace, with the other things that one holds.
compiled <- compiler::cmpfun(function(x, ...) { for (i in x) if (i > 1) x <- function(y) y + i; sum(x, ...) })
place <- new.env()
place$self <- place
others <- list(y ~ x, sum, `if`, 1i, as.raw(1), expression(a + b), stats::sd, methods::getClass("numeric"))
first <- data.frame(area = c("a", "b"), x = 1:2)
parts <- list(second = data.frame(area = "c", x = 3), note = "text")
weights <- matrix(c(0, 1, 0, 1, 0, 1, 0, 1, 0), 3, dimnames = list(c("a", "b", "c"), c("a", "b", "c")))
save(compiled, place, others, first, parts, weights, file = path("workspace.RData"), compress = FALSE)
save(weights, first, file = path("frame-and-matrix.rda"))
save(place, file = path("no-table.rda"))
saveRDS(first, path("ascii.rds"), ascii = TRUE)

# For the decompressors. Each file has two streams: one of many blocks, or longer than its dictionary, and one that
# does not compress.
counting <- function(lines, period) charToRaw(paste0(seq_len(lines) %% period, strrep("-", seq_len(lines) %% 7), "\n", collapse = ""))
noise <- as.raw(seq_len(300)^3 %% 1009 %% 256)
pack <- function(bytes, command) {
  writeBin(bytes, plain <- tempfile())
  system(paste(command, "<", plain, ">", packed <- tempfile()))
  readBin(packed, "raw", 1e6)
}
writeBin(c(pack(counting(40000, 91), "bzip2 -1"), pack(noise, "bzip2")), path("streams.bz2"))
writeBin(c(pack(counting(1e6, 91), "xz --lzma2=dict=4KiB,lp=2,lc=1"), raw(4), pack(noise, "xz --check=sha256")), path("streams.xz"))
