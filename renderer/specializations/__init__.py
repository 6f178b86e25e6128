"""Value-level metadata from CDISC's SDTM Dataset Specializations."""
