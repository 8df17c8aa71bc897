"""What a solved lap joint reports."""
