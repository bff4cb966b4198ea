"""What every other part needs: errors, argument checks, the case table, the design, storage."""
