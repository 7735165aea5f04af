"""The classes in which users get their results."""
