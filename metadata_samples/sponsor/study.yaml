study_name: ZEP-101
study_description: A Phase 1 Study of Single Doses of Zeprasartan in Healthy Adults
protocol_name: ZEP-101
standard_name: SDTM-IG
standard_version: 3.4
define_version: 2.0
