"""Tables as people save them, and as publishers lay them out."""
