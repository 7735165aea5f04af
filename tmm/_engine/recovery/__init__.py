"""A solution, and the values anywhere in the structure that follow from it."""
