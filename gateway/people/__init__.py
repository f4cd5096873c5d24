"""Schedules of people, kept up to date with their reports, their badges and the roads."""
