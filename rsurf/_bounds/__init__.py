"""From a design to a p-value: look-up, simulation and verification."""
