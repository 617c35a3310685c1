"""Where the migrations, templates and seeds are: inside an installed wheel, or beside a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent

MIGRATIONS = _ROOT / "alembic"
REPORTS = _ROOT / "reports"
SEEDS = _ROOT / "seeds"
