"""The solve: condense the strands, assemble and factorise the junctions, and refine the answer."""
