"""The body with sandwich panels, a distributed bond and every screw."""
