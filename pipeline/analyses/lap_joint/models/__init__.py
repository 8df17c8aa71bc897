"""The closed forms, and the plane and the solid model."""
