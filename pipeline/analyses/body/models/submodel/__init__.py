"""A region of the body, solved again as a detailed model."""
