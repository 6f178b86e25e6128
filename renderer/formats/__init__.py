"""Other people's formats for a study, and telling which kind a source is."""
