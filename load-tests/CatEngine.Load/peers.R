# Times R's packages on work that PeersDriver has laid out, and prints "NAME SECONDS" for each.
# Usage: Rscript peers.R FOLDER. What each package found is written beside the work, to be checked.
folder <- commandArgs(trailingOnly = TRUE)[1]
path <- function(...) file.path(folder, paste0(...))
has <- function(package) suppressMessages(requireNamespace(package, quietly = TRUE))
timed <- function(name, work) {
  cat(name, system.time(result <- work)[["elapsed"]], "\n")
  write.table(result, path(name, ".out"), sep = ",", row.names = FALSE, col.names = FALSE)
}
as_mirt <- function(bank) {
  intercepts <- setNames(-bank$a * bank[, -1], paste0("d", 1:4))
  mirtCAT::generate.mirt_object(data.frame(a1 = bank$a, intercepts), itemtype = "graded")
}

for (name in c("knee", "fatigue")) {
  if (!file.exists(path(name, "-bank.csv"))) next
  bank <- read.csv(path(name, "-bank.csv"))
  people <- as.matrix(read.csv(path(name, "-people.csv"), header = FALSE))
  steps <- 8

  # Each gives, for each person, the items asked and then the final theta.
  if (has("mirtCAT")) {
    suppressMessages(library(mirtCAT))
    model <- as_mirt(bank)
    design <- list(min_SEM = 0, max_items = steps, theta_range = c(-6, 6), quadpts = 61)
    take <- function() {
      mirtCAT(mo = model, local_pattern = people, method = "EAP", criteria = "MI", start_item = "MI", design = design)
    }
    invisible(take()) # Untimed, since the first call also loads and compiles code.
    timed(paste0("mirtCAT-", name), t(sapply(take(), function(test) c(test$items_answered, test$thetas))))
  }
  if (has("catR")) {
    items <- as.matrix(bank)
    timed(paste0("catR-", name), t(apply(people, 1, function(answers) {
      asked <- c()
      theta <- 0
      for (step in 1:steps) {
        asked <- c(asked, catR::nextItem(items, model = "GRM", theta = theta, out = asked, criterion = "MFI")$item)
        given <- items[asked, , drop = FALSE]
        theta <- catR::eapEst(given, answers[asked], model = "GRM", lower = -6, upper = 6, nqp = 61)
        catR::eapSem(theta, given, answers[asked], model = "GRM", lower = -6, upper = 6, nqp = 61)
      }
      c(asked, theta)
    })))
  }
}

if (has("mirt")) {
  suppressMessages(library(mirt))
  answers <- read.csv(path("answers.csv"))
  timed("mirt-calibrate", coef(fit <- mirt(answers, 1, "graded", verbose = FALSE), IRTpars = TRUE, simplify = TRUE)$items)

  bank <- read.csv(path("knee-bank.csv"))
  values <- mod2values(fit)
  values$value[values$item != "GROUP"] <- as.vector(t(cbind(bank$a, -bank$a * bank[, -1])))
  published <- mirt(answers, 1, "graded", pars = values, TOL = NaN, verbose = FALSE)
  timed("mirt-score", fscores(published, method = "EAP", full.scores.SE = TRUE))
}
