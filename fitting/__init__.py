"""Turns simulations into coefficient files. Run it with `rsurf refit`; its modules are internal."""
