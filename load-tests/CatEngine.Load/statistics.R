# The other side of StatisticsDriver. Prints a line for each figure: the data set, the figure's name, and its values.
suppressMessages({ library(lavaan); library(rms); library(psychotools) })
arguments <- commandArgs(trailingOnly = TRUE)
path <- function(set, ending) file.path(arguments[1], paste0(set, ending))
line <- function(set, figure, values) paste(set, figure, paste(format(values, digits = 12), collapse = " "))
note <- function(set, text) paste(set, "note", gsub("\\s+", " ", text))

factor_model <- function(set, answers) {
  model <- paste("f =~", paste(names(answers), collapse = " + "))
  fit <- cfa(model, answers, ordered = names(answers), estimator = "WLSMV", std.lv = TRUE, missing = "pairwise")
  correlations <- lavInspect(fit, "sampstat")$cov
  lines <- line(set, "polychoric", correlations[upper.tri(correlations)])
  if (!lavInspect(fit, "converged")) return(c(lines, note(set, "lavaan does not converge")))
  if (max(abs(correlations[upper.tri(correlations)])) > 0.9989) {
    return(c(lines, note(set, "a correlation is at its bound, so the fit is not compared")))
  }
  measures <- fitMeasures(fit)
  c(lines,
    line(set, "chi-square", measures["chisq"]),
    line(set, "scaled-chi-square", measures["chisq.scaled"]),
    line(set, "index", measures[c("rmsea", "cfi", "tli", "srmr")]),
    line(set, "scaled-index", measures[c("rmsea.scaled", "cfi.scaled", "tli.scaled")]))
}

eap <- function(answers, items) {
  grid <- seq(-7, 7, by = 0.05)
  posterior <- matrix(dnorm(grid), nrow(answers), length(grid), byrow = TRUE)
  for (i in seq_along(items)) {
    above <- rbind(1, plogis(items[[i]][1] * outer(-items[[i]][-1], grid, "+")), 0)
    seen <- !is.na(answers[[i]])
    k <- answers[[i]][seen] + 1
    posterior[seen, ] <- posterior[seen, ] * (above[k, ] - above[k + 1, ])
  }
  drop(posterior %*% grid) / rowSums(posterior)
}

dif <- function(set, answers, group) {
  theta <- eap(answers, lapply(strsplit(readLines(path(set, "-model.txt")), " "), as.numeric))
  deviance_of <- function(formula, rows) {
    fit <- lrm(formula, rows, eps = 1e-7, maxit = 60)
    if (fit$fail) NA else fit$deviance[2]
  }
  log_p <- sapply(answers, function(answer) {
    rows <- na.omit(data.frame(answer, theta, group))
    capture.output(change <- tryCatch(
      deviance_of(answer ~ theta, rows) - deviance_of(answer ~ theta * group, rows), error = function(e) NA))
    pchisq(change, 2, lower.tail = FALSE, log.p = TRUE)
  })
  c(line(set, "dif-log-p", log_p), if (anyNA(log_p)) note(set, paste("rms fails on", sum(is.na(log_p)), "items")))
}

rasch <- function(set, answers) {
  fit <- pcmodel(as.matrix(answers), hessian = FALSE, reltol = 1e-14, maxit = 2000)

  # Its parameters are each item's thresholds summed, with the very first held at 0.
  sums <- split(c(0, coef(fit)), rep(seq_along(answers), sapply(answers, max, na.rm = TRUE)))
  thresholds <- lapply(sums, function(own) diff(c(0, own)))
  c(line(set, "threshold", unlist(thresholds) - mean(sapply(thresholds, mean))),
    line(set, "log-likelihood", as.numeric(logLik(fit))))
}

compare <- function(set) {
  data <- read.csv(path(set, ".csv"))
  answers <- data[names(data) != "group"]
  attempt <- function(work) tryCatch(suppressWarnings(work), error = function(e) note(set, conditionMessage(e)))
  lines <- if (file.exists(path(set, "-rasch.txt"))) attempt(rasch(set, answers[rowSums(!is.na(answers)) > 0, ]))
  if (!file.exists(path(set, "-rows.txt"))) return(lines)

  # The same rows as check took: the complete ones, or all that have an answer.
  used <- complete.cases(answers)
  if (sum(used) != as.integer(readLines(path(set, "-rows.txt")))) used <- rowSums(!is.na(answers)) > 0
  c(lines,
    attempt(factor_model(set, answers[used, ])),
    if (file.exists(path(set, "-model.txt"))) attempt(dif(set, answers[used, ], data$group[used])))
}

cores <- if (.Platform$OS.type == "unix") 2 else 1
writeLines(unlist(parallel::mclapply(seq_len(as.integer(arguments[2])), compare, mc.cores = cores)))
