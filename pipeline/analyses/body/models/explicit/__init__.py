"""The model with every screw: shell panels on the springs of their bonds and screws."""
