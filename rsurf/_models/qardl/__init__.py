"""The quantile model, at one quantile or jointly at several."""
