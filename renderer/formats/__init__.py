"""Every input and output apart from our own tables and the rendered define.

Start with `sources`, which recognises an input and loads it. `define_xml`, `p21`, `definer`,
`opencst`, `ars` and `crf` each handle one format, and `versions` converts between Define-XML 1.0,
2.0 and 2.1.
"""
