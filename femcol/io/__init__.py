"""Reading text, TOML and table files, and writing files that survive a kill."""
