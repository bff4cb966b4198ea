"""A panel's bootstrap. It keeps the regressors as they are, and regenerates y in numpy.

`null_process` fits a `process` with each unit's own `slopes`, and `draws` searches and refits.
"""
