"""From a DXF drawing to the nodes and members of a model."""
