"""From a record of compliance to its limit state."""
