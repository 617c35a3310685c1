"""An EPSG datum keeps an operation for each region, and those that were chosen by size are chosen again."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("datum", sa.Column("regions", sa.JSON(none_as_null=True), nullable=True))
    connection = op.get_bind()
    changes = sa.text(
        "SELECT item.before, entry.undoes_id FROM journal_item item "
        "JOIN journal_entry entry ON entry.id = item.entry_id "
        "WHERE item.subject = 'datum' AND item.key = :key ORDER BY entry.id"
    )
    pinned = connection.execute(sa.text("SELECT key, operation FROM datum WHERE source LIKE 'EPSG:%'")).all()
    for key, operation in pinned:
        # An office's own choice is in the journal. An undo may have brought the automatic one back.
        journalled = connection.execute(changes, {"key": key}).all()
        first = json.loads(journalled[0].before or "{}") if journalled else {}
        if not journalled or (journalled[-1].undoes_id and first.get("operation") == operation):
            # The index is made again after a migration, which pins the datum anew.
            connection.execute(sa.text("DELETE FROM datum WHERE key = :key"), {"key": key})


def downgrade() -> None:
    with op.batch_alter_table("datum") as table:
        table.drop_column("regions")
