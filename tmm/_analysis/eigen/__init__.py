"""Natural frequencies and buckling factors."""
