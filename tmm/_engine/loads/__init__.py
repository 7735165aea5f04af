"""Loads in the form that the solve takes. The types of load that users give are in `tmm._definition.loads`."""
