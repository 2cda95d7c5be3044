# The pmf on 0..LAST of a model file, one value a line. Arguments: FILE LAST METHOD
arguments <- commandArgs(trailingOnly = TRUE)
book <- read.csv(arguments[1])
pmf <- PoissonBinomial::dgpbinom(
  0:as.integer(arguments[2]), book$q, book$amount, rep(0, nrow(book)), method = arguments[3]
)
writeLines(sprintf("%.17g", pmf))
