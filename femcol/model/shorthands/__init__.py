"""`[column]`, `[subassemblage]` and `[frame]`, each of which expands to nodes, members and loads."""
