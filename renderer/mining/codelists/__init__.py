"""How a codelist is mined.

`detect` decides whether an item is categorical, and collects its terms. `build` makes codelists of
those terms, with `from_spec` for a codelist that a spec names and `naming` for any other.
`from_guide` says which of CDISC's codelists it is, and `terminology` adds the codes of its terms.
"""
