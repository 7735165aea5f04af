"""Where the members are cut into panels, and the field matrices of those panels."""
