"""Reading define.xml."""
