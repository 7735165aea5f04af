"""The one engine: from members and loads to the state at every section.

Each folder is a step, and imports only from those before it: members, topology, panels, structure, loads, recovery,
solve, perturbations. `engine.py` keeps the results of the steps for reuse. `docs/architecture.md` has the glossary.
"""
