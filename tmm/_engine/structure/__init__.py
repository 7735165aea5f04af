"""The panels laid along the strands: a structure that is ready for loads."""
