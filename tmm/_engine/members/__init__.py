"""The members' differential equations, as their elements state them, and sampled along panels."""
