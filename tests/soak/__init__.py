"""`make soak`: every exact method and bound against exhaustive search, on instances made to be awkward."""
