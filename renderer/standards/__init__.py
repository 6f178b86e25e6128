"""What CDISC has published: naming conventions, terminology and specializations."""
