"""Row layout: a straight dock whose doors serve either direction, with one truck a door."""
