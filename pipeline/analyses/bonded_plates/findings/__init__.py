"""What is made of a solution: fields, comparisons, warnings and figures."""
