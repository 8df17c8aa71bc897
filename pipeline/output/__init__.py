"""The result folder: summary, tables, fields, figures and report."""
