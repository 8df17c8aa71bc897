"""From a deck or a drawing to a config that a person can read and edit."""
