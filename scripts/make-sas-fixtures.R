# Writes the SAS files that the readers are tested on. From the project's root:
#   LC_ALL=C.UTF-8 Rscript scripts/make-sas-fixtures.R
library(haven)
path <- function(name) file.path("tests/fixtures/tables", name)

survey <- read.csv(path("survey.csv"), colClasses = c(area = "character"))
write_xpt(survey, path("survey-5.xpt"), version = 5, name = "SURVEY")
write_xpt(survey, path("survey-8.xpt"), version = 8, name = "SURVEY")
write_sas(survey, path("survey.sas7bdat"))

kinds <- data.frame(
  a_rather_long_name = structure(c(-1.5, 1e-30, 0, 2^53 - 1), label = strrep("A long label. ", 5)),
  special = c(tagged_na("A"), tagged_na("Z"), NA, 1),
  date = as.Date(c("2020-02-29", "1959-12-31", NA, "1960-01-01")),
  time = as.POSIXct(c("2020-07-01 00:30:00", "1950-01-01 23:59:59", NA, "1999-12-31 12:00:01"), "UTC"),
  text = c("C\u00f4te", "", "b", "\u6771\u4eac")
)
write_xpt(kinds, path("kinds.xpt"), version = 8, name = "KINDS")
write_sas(kinds, path("kinds.sas7bdat"))
write_xpt(data.frame(x = c(1, 2, 3)), path("narrow.xpt"), version = 5, name = "NARROW")

# haven writes only 64-bit, little-endian files without compression. The other layouts are written here, and
# haven must read each of them back as the table that went in.
int <- function(value, size, big) {
  bytes <- as.raw(value %/% 256^(seq_len(size) - 1) %% 256)
  if (big) rev(bytes) else bytes
}
put <- function(bytes, at, part) replace(bytes, at + seq_along(part), part)

pack_runs <- function(row) {
  runs <- rle(as.integer(row))
  out <- plain <- integer()
  flush <- function() if (length(plain) > 64) c((length(plain) - 64) %/% 256, (length(plain) - 64) %% 256, plain) else
    if (length(plain) > 0) c(127 + length(plain), plain)
  for (k in seq_along(runs$values)) {
    byte <- runs$values[k]
    count <- runs$lengths[k]
    if (count < 3) { plain <- c(plain, rep(byte, count)); next }
    kind <- match(byte, c(64, 32, 0), nomatch = 0)
    least <- if (kind == 0) 3 else 2
    long <- count - least - 15
    command <- if (long <= 0) 16 * (12 + kind) + count - least else c(16 * (4 + kind) + long %/% 256, long %% 256)
    out <- c(out, flush(), command, if (kind == 0) byte)
    plain <- integer()
  }
  as.raw(c(out, flush()))
}

pack_ross <- function(row) {
  row <- as.integer(row)
  items <- list()
  at <- 1
  agreeing <- function(back) { n <- 0; while (n < back && at + n <= length(row) && row[at + n] == row[at + n - back]) n <- n + 1; n }
  while (at <= length(row)) {
    run <- rle(row[at:length(row)])$lengths[1]
    matches <- if (at > 3) sapply(3:(at - 1), agreeing) else 0
    back <- which.max(matches) - 1
    count <- if (run >= 3) run else if (max(matches) >= 3) min(max(matches), 271) else 1
    items[[length(items) + 1]] <-
      if (run > 18) c(16 + (run - 19) %% 16, (run - 19) %/% 16, row[at]) else if (run >= 3) c(run - 3, row[at]) else
      if (count > 15) c(32 + back %% 16, back %/% 16, count - 16) else
      if (count >= 3) c(16 * count + back %% 16, back %/% 16) else row[at]
    at <- at + count
  }
  groups <- split(items, (seq_along(items) - 1) %/% 16)
  control <- function(group) int(sum(2^(16 - seq_along(group)) * (lengths(group) > 1)), 2, TRUE)
  unlist(lapply(groups, function(group) c(control(group), as.raw(unlist(group)))), use.names = FALSE)
}

write_layout <- function(data, name, word, big, packing = "", deleted = integer(), page_bytes = 4096) {
  n <- function(value, size = word) int(value, size, big)
  is_text <- sapply(data, is.character)
  widths <- ifelse(is_text, sapply(data, function(x) max(nchar(x), 1, na.rm = TRUE)), ifelse(sapply(data, is.integer), 4, 8))
  cell <- function(value, width) {
    if (is.character(value)) return(charToRaw(formatC(value, width = -width)))
    bytes <- (if (is.na(value)) as.raw(c(255, 255, 254, 0, 0, 0, 0, 0)) else writeBin(as.double(value), raw(), endian = "big"))[1:width]
    if (big) bytes else rev(bytes)
  }
  rows <- lapply(seq_len(nrow(data)), function(row) unlist(Map(cell, data[row, ], widths), use.names = FALSE))
  signature <- function(low, high = 2^32 - 1) if (word == 4) n(low, 4) else if (big && high > 0) c(n(high, 4), n(low, 4)) else c(n(low, 4), n(high, 4))
  sized <- function(low, body) c(signature(low), n(length(body) + 8, 2), raw(6), body, raw(word + 4))
  reference <- function(start, length) c(n(0, 2), n(start, 2), n(length, 2))
  name_starts <- 20 + 8 * (seq_along(data) - 1)
  mixed_rows <- 9
  sizes <- put(c(signature(0xf7f7f7f7, 0), raw(if (word == 4) 476 else 800)), 5 * word, c(n(sum(widths)), n(nrow(data)), n(length(deleted))))
  sizes <- put(put(sizes, 15 * word, n(mixed_rows)), length(sizes) - 118, reference(12, nchar(packing)))
  descriptions <- c(
    list(sizes, c(signature(0xf6f6f6f6, 0), n(ncol(data)), raw(word))),
    list(sized(0xfffffffd, c(raw(4), charToRaw(paste(formatC(c(packing, names(data)), width = -8), collapse = ""))))),
    list(sized(0xffffffff, unlist(Map(function(start, name) c(reference(start, nchar(name)), raw(2)), name_starts, names(data))))),
    list(sized(0xfffffffc, unlist(Map(function(end, width, text) c(n(end - width), n(width, 4), raw(2), as.raw(1 + text), raw(1)), cumsum(widths), widths, is_text)))),
    rep(list(c(signature(0xfffffbfe), raw(2 * word + 40))), ncol(data))
  )
  page <- function(type, subheaders = list(), flags = 0 * lengths(subheaders), plain = integer()) {
    starts <- page_bytes - cumsum(lengths(subheaders))
    pointer <- function(start, size, flag) c(n(start), n(size), as.raw(c(flag, packing != "")), raw(word - 2))
    top <- c(raw(4 * word + 8), unlist(Map(pointer, starts, lengths(subheaders), flags)))
    top <- c(top, raw(-length(top) %% 8), unlist(rows[plain]))
    gone <- c(plain %in% deleted, logical(-length(plain) %% 8))
    bottom <- c(rev(packBits(rev(gone))), unlist(rev(subheaders)))
    unused <- page_bytes - length(top) - length(bottom)
    counts <- c(n(unused), n(type + 128 * any(gone), 2), n(length(subheaders) + length(plain), 2), n(length(subheaders), 2))
    c(put(top, 3 * word, counts), raw(unused), bottom)
  }
  first <- seq_len(min(mixed_rows, nrow(data)))
  later <- setdiff(seq_along(rows), first)
  if (packing == "") {
    pages <- c(page(512, descriptions, plain = first), page(256, plain = later))
  } else {
    # SAS leaves a row as it is where packing would not shorten it.
    packed <- lapply(rows, if (packing == "SASYZCRL") pack_runs else pack_ross)
    is_packed <- lengths(packed) < lengths(rows)
    stored <- ifelse(is_packed, packed, rows)
    flags <- 4 * is_packed + seq_along(rows) %in% deleted
    pages <- c(page(0, c(descriptions, stored[first]), c(0 * lengths(descriptions), flags[first])), page(0, stored[later], flags[later]))
  }
  header <- put(raw(1024), 0, readBin(path("survey.sas7bdat"), "raw", 32))
  header <- put(put(header, 32, as.raw(c(0x22, 0, 0, 0x22, 0, !big) + 0x11 * (word == 8) * c(1, 0, 0, 1, 0, 0))), 70, as.raw(62))
  header <- put(header, 192 + word, c(n(1024, 4), n(page_bytes, 4), n(2), raw(8), charToRaw("9.0401M6")))
  writeBin(c(header, pages), path(name))
  # This version of haven does not know about deleted rows.
  if (length(deleted) == 0) stopifnot(all.equal(as.data.frame(read_sas(path(name))), data, check.attributes = FALSE))
}

write_layout(survey, "survey-32.sas7bdat", 4, FALSE)
write_layout(survey, "survey-32-big-char.sas7bdat", 4, TRUE, "SASYZCRL")
write_layout(survey, "survey-64-big-binary.sas7bdat", 8, TRUE, "SASYZCR2")
runs <- data.frame(x = 1:12, text = c(
  strrep("a", 300), strrep("@", 300), strrep("abc", 100), strrep("abcdefghijklmnopqrstuvwxy", 4), "aaaaa@@@@   b",
  "abcdXabcdY", strrep("ab", 10), strrep("ab", 20), strrep("ab", 30), "", paste0(strrep("z", 19), "y"), "end"
))
write.csv(runs, path("runs.csv"), row.names = FALSE)
write_layout(runs, "runs-char.sas7bdat", 8, FALSE, "SASYZCRL")
write_layout(runs, "runs-binary.sas7bdat", 4, FALSE, "SASYZCR2")
write_layout(runs["x"], "deleted.sas7bdat", 4, FALSE, deleted = c(2, 9, 11), page_bytes = 1024)
write_layout(runs, "deleted-char.sas7bdat", 4, FALSE, "SASYZCRL", deleted = c(2, 9, 11))
