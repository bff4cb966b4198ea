"""Makes coefficient sets from simulations, and checks them. Its modules are internal.

`refit` runs a campaign through these, in order:

    plan_parser, plan    what to simulate; `random_designs` draws the designs
    campaign, chunks     simulate each design, and store its order statistics
    responses            turn the chunks into the regressions' data
    surface_fit          choose terms (`term_search`), regress (`level_regression`) and validate
    coefficient_files    write the arrays and the manifest

`sweep` checks a finished set on fresh designs, through `size_errors`.
Both run their simulations through `executors`.
"""
