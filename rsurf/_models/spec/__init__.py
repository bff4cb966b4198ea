"""What the user asked for, with no data: columns, lag orders, and the whole procedure."""
