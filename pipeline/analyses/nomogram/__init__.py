"""Charts and tables of C_l, E_eq and k2 over gaps, pitches and aspect ratios."""
