"""Large neighbourhood search for doors. A `restriction` is one step, and `neighbourhoods` chooses its trucks."""
