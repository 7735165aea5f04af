"""What `tmm check` says of a model: its likely slips and traps."""
