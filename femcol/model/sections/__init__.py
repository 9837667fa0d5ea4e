"""Cross-sections: shapes, regions, bars and prestress."""
