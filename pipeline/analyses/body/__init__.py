"""A vehicle body: a frame of beams with bonded and screwed panels."""
