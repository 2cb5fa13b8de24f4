# Writes every value from R that the tests compare with. From the project's root:
#
#     Rscript tools/r_values.R
#
# It needs the packages below. The tests read tests/data/r_values.json, and do not need R.

packages <- c("fracdiff", "strucchange", "urca")
for (package in packages) suppressMessages(library(package, character.only = TRUE))

example <- function(name) read.csv(file.path("python/fccm_rs/data", paste0(name, ".csv")))
test_data <- function(name) read.csv(file.path("tests/data", paste0(name, ".csv")))[[1]]

airline <- ts(example("airline")$passengers, frequency = 12)
nile <- example("nile")$flow
money <- example("denmark")[c("LRM", "LRY", "IBO", "IDE")]
lh <- test_data("lh")
lynx <- test_data("lynx")
huron <- test_data("lake_huron")

values <- list()

# ARIMA models ------------------------------------------------------------------------------------

fit <- arima(log(airline), c(0, 1, 1), c(0, 1, 1))
ahead <- predict(fit, 12)
values$airline <- list(coefficients = coef(fit), forecasts = ahead$pred, std_errors = ahead$se)

with_gaps <- replace(airline, c(20, 50, 51, 90) + 1, NA)
values$airline_with_gaps <- list(forecasts = predict(arima(with_gaps, c(0, 1, 1), c(0, 1, 1)), 3)$pred)

fit <- arima(lh, c(1, 0, 1))
values$lh_arma <- list(std_errors = sqrt(diag(fit$var.coef)))

fit <- arima(lh, c(3, 0, 0))
values$lh_ar3 <- list(pvalues = 2 * pnorm(-abs(coef(fit)) / sqrt(diag(fit$var.coef))))

values$log_lynx_ar2 <- list(ar = coef(arima(log(lynx), c(2, 0, 0)))[1:2])

time <- seq_along(nile)
fit <- arima(nile, c(1, 0, 0), xreg = cbind(time, time^2), optim.control = list(reltol = 1e-14))
values$nile_quadratic <- list(params = coef(fit), loglik = fit$loglik)

# These likelihoods have several peaks, so arima climbs from its own start and from random ones.
highest_peak <- function(z, order, starts = 100) {
  from_a_random_start <- function() {
    ar <- runif(order[1], -0.9, 0.9) / sqrt(order[1])
    ma <- runif(order[3], -1, 1)
    start <- c(ar, ma, if (order[2] == 0) mean(z))
    climb <- function() arima(z, order, init = start, method = "ML", SSinit = "Rossignol2011")
    tryCatch(suppressWarnings(climb()$loglik), error = function(failure) NA)
  }
  set.seed(1)
  max(arima(z, order)$loglik, replicate(starts, from_a_random_start()), na.rm = TRUE)
}
values$highest_loglik <- list(
  lynx = highest_peak(lynx, c(4, 0, 2)),
  nile = highest_peak(nile, c(6, 1, 2)),
  lh = highest_peak(lh, c(1, 0, 2))
)

# Moments and filters -----------------------------------------------------------------------------

values$arma_pacf <- ARMAacf(c(0.5, -0.2), 0.4, lag.max = 5, pacf = TRUE)

# ar.yw divides the variance by n less the three estimates, where yule_walker divides by n.
fit <- ar.yw(nile, aic = FALSE, order.max = 2)
values$nile_yule_walker <- list(ar = fit$ar, variance = fit$var.pred * (100 - 3) / 100)

values$nile_fractional_difference <- diffseries(nile, 0.3)[c(0, 1, 49, 99) + 1]

# Breaks ------------------------------------------------------------------------------------------

breaks <- breakpoints(nile ~ 1)
values$nile_break <- list(last_old = breaks$breakpoints, means = coef(breaks))

# Row t of this regression explains the value at position t, counted from 0.
now <- huron[-1]
before <- huron[-length(huron)]
regime <- cut(seq_along(now), c(0, 30, 70, Inf), right = FALSE)
values$huron_chow <- list(
  at_50 = sctest(now ~ before, type = "Chow", point = 49)$statistic,
  at_30_and_70 = anova(lm(now ~ before), lm(now ~ regime * before))$F[2]
)

# Cointegration -----------------------------------------------------------------------------------

ECDET <- c("constant" = "none", "restricted-constant" = "const", "restricted-trend" = "trend")

# urca lists its statistics from the highest rank down.
from_rank_0 <- function(test) rev(test@teststat)

johansen <- function(case, period, type = "trace") {
  ca.jo(money, type, ECDET[[case]], K = 2, season = if (period > 1) period)
}

for (case in names(ECDET)) {
  for (period in c(1, 4)) {
    values$johansen[[length(values$johansen) + 1]] <- list(
      case = case,
      period = period,
      trace = from_rank_0(johansen(case, period)),
      max_eigen = from_rank_0(johansen(case, period, "eigen"))
    )
  }
}

# The columns of the identity for the series that may adjust.
adjusting <- function(held) diag(4)[, !names(money) %in% held]

exogeneity <- function(case, held, rank) {
  test <- alrtest(johansen(case, 4), adjusting(held), rank)
  list(case = case, held = as.list(held), rank = rank, statistic = test@teststat, pvalue = test@pval[1])
}
values$weak_exogeneity <- list(
  exogeneity("constant", "LRM", 1),
  exogeneity("constant", c("IBO", "IDE"), 1),
  exogeneity("constant", c("LRY", "IBO"), 2),
  exogeneity("restricted-constant", "LRM", 1),
  exogeneity("restricted-constant", "LRY", 1),
  exogeneity("restricted-constant", c("IBO", "IDE"), 1),
  exogeneity("restricted-constant", "IDE", 2),
  exogeneity("restricted-constant", c("LRY", "IBO"), 2),
  exogeneity("restricted-trend", "LRM", 1),
  exogeneity("restricted-trend", c("IBO", "IDE"), 1),
  exogeneity("restricted-trend", "IDE", 2)
)

# The relation is made of LRM - LRY, IBO - IDE and the constant.
spreads <- cbind(c(1, -1, 0, 0, 0), c(0, 0, 1, -1, 0), c(0, 0, 0, 0, 1))
test <- blrtest(johansen("restricted-constant", 4), spreads, 1)
values$spreads <- list(statistic = test@teststat, relation = test@V[, 1])
test <- ablrtest(johansen("restricted-constant", 4), spreads, adjusting("IDE"), 1)
values$spreads_with_ide_held <- list(statistic = test@teststat, adjustment = test@W[, 1])

step <- cbind(step = as.numeric(seq_len(55) > 36))
values$johansen_with_a_step <- list(trace = from_rank_0(ca.jo(money, "trace", K = 2, dumvar = step)))

# urca has no subset lags, so the changes at lag 3 enter as regressors, beside those at lag 1.
changes <- diff(as.matrix(money))
third_lag <- rbind(matrix(0, 2, 4), changes[1:51, ])
colnames(third_lag) <- paste0("lag3.", names(money))
test <- ca.jo(money[3:55, ], "trace", K = 2, dumvar = third_lag, spec = "transitory")
values$johansen_lags_1_and_3 <- list(trace = from_rank_0(test), relation = test@V[, 1])

# The file ----------------------------------------------------------------------------------------

# A named list is an object and any other list an array. A vector of one element is that element.
as_json <- function(x, indent = "") {
  if (!is.list(x)) {
    items <- if (is.character(x)) sprintf('"%s"', x) else sprintf("%.10g", as.numeric(x))
    return(if (length(x) == 1) items else sprintf("[%s]", toString(items)))
  }
  deeper <- paste0(indent, "  ")
  items <- vapply(x, as_json, "", deeper)
  brackets <- c("[", "]")
  if (!is.null(names(x))) {
    items <- sprintf('"%s": %s', names(x), items)
    brackets <- c("{", "}")
  }
  paste0(brackets[1], "\n", paste0(deeper, items, collapse = ",\n"), "\n", indent, brackets[2])
}

version_of <- function(package) as.character(packageVersion(package))
versions <- c(list(R = as.character(getRversion())), sapply(packages, version_of, simplify = FALSE))
writeLines(as_json(c(list(versions = versions), values)), "tests/data/r_values.json")
