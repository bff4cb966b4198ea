"""Panel models.

`api` specifies the pooled regression, which is always the one that is tested. `averages` extends
it for common factors. `estimators` fits either one: pooled, or from the `unit_regressions` as a
`mean_group`, whose common long run comes from the `likelihood`.
"""
