"""One loop over a process, a procedure and a statistic: `loop.resample`.

statistics      what is computed, by the same code on the data and on a draw
plain           each draw goes through the user's own searches and estimator
compiled_twin   the same for one time series, by `kernel/` and perhaps `read_off`
panel_twin      the same for a pooled panel's test, in numpy
routes          which of them serves; `cost` estimates its work, and `limits` bounds that
draws           what is left: the statistics, the chosen models, and the losses
"""
