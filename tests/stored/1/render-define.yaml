mining:
  standard: SDTMIG 3.4
waivers:
  - rule: missing-terminology
    reason: Not chosen yet.
