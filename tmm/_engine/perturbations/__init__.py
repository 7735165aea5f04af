"""What inertia and prestress add to the equations, for each unit of ω² or of the load factor."""
