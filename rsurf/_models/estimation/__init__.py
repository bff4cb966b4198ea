"""From a model's arguments to its regression and its estimates."""
