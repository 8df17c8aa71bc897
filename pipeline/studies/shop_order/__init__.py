"""From a designed body to what the shop cuts, bends and drills."""
