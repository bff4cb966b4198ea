"""The compiled bootstrap: regenerate the data, search the lags and refit, eight draws at a time.

`plans` lays the work out in Python, and `runner` makes the call. `draws` is the kernel, whose
steps are `regenerate`, `products` and `search`.
"""
