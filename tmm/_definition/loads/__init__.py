"""The types of load. Each has one file, with its keys, its rows, its cuts and its effect; `registry.py` lists them."""
