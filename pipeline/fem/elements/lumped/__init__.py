"""Elements without a field of their own: rods and point masses."""
