"""Materials: pure batched functions from strain and old state to stress, tangent and new state."""
