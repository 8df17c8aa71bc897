"""Engineering laws that need no mesh."""
