"""Where templates and phrase files are looked for."""

import os
from pathlib import Path

from chartdb.errors import ChartdbError
from chartdb.resources import REPORTS


def template_folders() -> tuple[Path, ...]:
    """The office's own folder, if it has one, comes before the package's."""
    if not (own := os.environ.get("CHARTDB_TEMPLATES")):
        return (REPORTS,)
    if not Path(own).is_dir():
        raise ChartdbError(f"CHARTDB_TEMPLATES names {own}, which is no folder; mend or unset it.")
    return Path(own).absolute(), REPORTS
