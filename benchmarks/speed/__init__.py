"""Time and memory, alone and against other solvers. See docs/evidence/performance.md."""
