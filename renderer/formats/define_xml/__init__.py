"""Reading a define.xml of any version into a study. Start with `reading`."""
