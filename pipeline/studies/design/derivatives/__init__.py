"""How the checks of a solved body answer to a change of any one line."""
