"""Every table of an office, whichever feature owns it."""

import chartdb.charts.models
import chartdb.control.models
import chartdb.db.journal  # noqa: F401
from chartdb.db.base import Base

metadata = Base.metadata
