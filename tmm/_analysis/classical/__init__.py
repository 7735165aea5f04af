"""The classical transfer matrices, and the degree of indeterminacy."""
