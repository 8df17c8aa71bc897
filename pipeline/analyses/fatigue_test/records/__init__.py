"""From a test machine's file to the readings that belong to the test."""
