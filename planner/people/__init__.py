"""Schedules for teams, volunteers, exposure-limited crews and patients.

All four read `tables`, take their times from `travel`, and give a `schedule.Schedule` that
`validate` can check. `solve` is the way in, and each kind's methods are in a package of its name.
"""
