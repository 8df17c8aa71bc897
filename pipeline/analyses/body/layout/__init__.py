"""The body as built: members, panels, joint lines, seats and gaps. Nothing is meshed."""
