"""From a study to define.xml and define.html.

Start with `build`. `xml` runs the Jinja2 `templates` and validates the result, and `stylesheet`
turns that into the page.
"""
