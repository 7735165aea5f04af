"""How the members are joined and held. Nothing here depends on the loads, or on where the members are cut."""
