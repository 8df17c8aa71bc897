"""What each case asks of the frame, the joints and the panels. Nothing is judged here."""
