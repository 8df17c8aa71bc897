"""Nonlinear statics. Start from `solver.NonlinearStatic`; a new kind of force is a `part.Part`."""
