"""Flow networks and outside simulators, behind one protocol."""
