"""From datasets, specs and the CRF to a study, and into tables that people have edited."""
