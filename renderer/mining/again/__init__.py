"""Mining into tables that exist: a three-way merge with the record of the last mining."""
