"""Second-order theory, with imperfections."""
