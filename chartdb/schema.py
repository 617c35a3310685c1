"""Every table of an office, whichever feature owns it."""

from chartdb.db.base import Base

metadata = Base.metadata
