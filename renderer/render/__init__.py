"""From a study to define.xml and define.html.

Start with `build`. `xml` runs the Jinja2 `templates` and validates the result, and `libxslt` turns
that into the page. A sponsor's `stylesheet` runs on `saxon` instead.
"""
