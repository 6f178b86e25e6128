"""Where the built-in templates, the stylesheet and the samples are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel has them inside the package, and a checkout beside it.
_ROOT = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

TEMPLATES = _ROOT / "templates"
STYLESHEETS = _ROOT / "stylesheets"
SAMPLES = _ROOT / "metadata_samples"
