"""What raises an alert, and what a person may decide about one."""
