"""From beams or centre lines to a body."""
