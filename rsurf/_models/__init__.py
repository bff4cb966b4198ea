"""From checked series to estimates and statistics."""
