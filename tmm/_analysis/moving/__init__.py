"""Influence lines, and the worst placement of traffic."""
