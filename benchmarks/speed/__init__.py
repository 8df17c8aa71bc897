"""Time and memory, alone and against other solvers. See docs/performance.md."""
