"""A checked body as tables, fields, figures and a written-out calculation."""
