"""The joint as laws over its plan, and its mesh."""
