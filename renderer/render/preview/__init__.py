"""The live preview: `server` serves the page, and `watching` notices saved files."""
