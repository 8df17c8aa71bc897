"""report.html, and the verdict in words."""
