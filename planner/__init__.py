"""Pure decisions, with no clock, network or database."""
