"""The content of summaries, tables, configs and field files."""
