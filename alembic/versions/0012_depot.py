"""Rooms, costs, counts as records, closing figures, approvals, orders and recalls."""

import re

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"

_ADDED = {
    "movement": {
        **dict.fromkeys(("room", "approved_by"), sa.Text),
        **dict.fromkeys(("part_of", "count_id", "order_line_id"), sa.Integer),
        "unit_cost": sa.BigInteger,
        "entered_at": sa.DateTime,
    },
    "stock_count": {
        **dict.fromkeys(("room", "sheet", "counted_by", "reason", "approved_by"), sa.Text),
        "book": sa.Integer,
        "entered_at": sa.DateTime,
    },
    "closed_year": {"year": sa.Integer},
}
_QUANTITY = (
    "CASE WHEN kind IN ('opening', 'production', 'return') THEN (quantity > 0) = (reverses_id IS NULL) "
    "WHEN kind IN ('issue', 'write-off') THEN (quantity < 0) = (reverses_id IS NULL) "
    "ELSE kind IN ('adjustment', 'hand correction', 'transfer') END "
    "AND (quantity = 0) = (kind = 'hand correction')"
)
_TABLES = (
    "recall_line",
    "recall",
    "standing_order",
    "order_line",
    "stock_order",
    "minimum",
    "stock_request",
    "closing",
    "room",
)


def upgrade() -> None:
    connection = op.get_bind()
    # SQLite changes a constraint by copying the table, which leaves its triggers behind.
    listed = "SELECT sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = 'movement'"
    triggers = (
        connection.exec_driver_sql(listed).scalars().all() if connection.dialect.name == "sqlite" else []
    )
    for table, columns in _ADDED.items():
        for name, kind in columns.items():
            op.add_column(table, sa.Column(name, kind()))
    with op.batch_alter_table("movement") as movement:
        movement.drop_constraint(op.f("ck_movement_quantity"), type_="check")
        movement.create_check_constraint(op.f("ck_movement_quantity"), _QUANTITY)
    _date_the_entries(connection)
    for trigger in triggers:
        connection.exec_driver_sql(trigger)
    _create_tables()
    _keep_closing_figures(connection)


def downgrade() -> None:
    for table in _TABLES:
        op.drop_table(table)
    for table, columns in _ADDED.items():
        for name in columns:
            op.drop_column(table, name)


def _date_the_entries(connection: sa.Connection) -> None:
    """The journal knows when a single movement was entered, but not which came in an import."""
    actions = connection.execute(
        sa.text("SELECT action, at FROM journal_entry WHERE action LIKE 'stock %movement %'")
    )
    found = [
        {"id": int(named[1]), "at": at} | {"by": "id" if "," in action else "reverses_id"}
        for action, at in actions
        if (named := re.fullmatch(r"stock (?:[a-z -]+,|reversal of) movement (\d+)", action))
    ]
    is_guarded = connection.dialect.name == "postgresql"
    if is_guarded:
        op.execute("ALTER TABLE movement DISABLE TRIGGER USER")
    for column in ("id", "reverses_id"):
        if rows := [row for row in found if row["by"] == column]:
            connection.execute(sa.text(f"UPDATE movement SET entered_at = :at WHERE {column} = :id"), rows)
    if is_guarded:
        op.execute("ALTER TABLE movement ENABLE TRIGGER USER")


def _keep_closing_figures(connection: sa.Connection) -> None:
    for last_day in connection.scalars(sa.text("SELECT last_day FROM closed_year")).all():
        named = {"day": last_day, "year": int(str(last_day)[:4]) - (not str(last_day).endswith("12-31"))}
        connection.execute(sa.text("UPDATE closed_year SET year = :year WHERE last_day = :day"), named)
        connection.execute(
            sa.text(
                "INSERT INTO closing (year, publication_id, quantity, cost) "
                "SELECT CAST(:year AS INTEGER), publication_id, sum(quantity), 0 FROM "
                "movement WHERE day <= :day "
                "GROUP BY publication_id HAVING sum(quantity) <> 0 ON CONFLICT DO NOTHING"
            ),
            named,
        )


def _create_tables() -> None:
    def needed(name: str, kind: type = sa.Integer, owner: str = "", is_key: bool = False) -> sa.Column:
        keys = [sa.ForeignKey(owner)] if owner else []
        return sa.Column(name, kind(), *keys, nullable=False, primary_key=is_key)

    def id() -> sa.Column:
        return sa.Column("id", sa.Integer(), primary_key=True)

    def shelf(is_key: bool) -> list[sa.Column]:
        return [
            needed("number", sa.Text, is_key=is_key),
            needed("overprint", sa.Text, is_key=is_key),
            needed("quantity"),
        ]

    def recipient(is_key: bool) -> sa.Column:
        return needed("recipient_code", sa.Text, "recipient.code", is_key)

    op.create_table("room", needed("code", sa.Text, is_key=True), needed("name", sa.Text))
    op.create_table(
        "closing",
        needed("year", is_key=True),
        needed("publication_id", owner="publication.id", is_key=True),
        needed("quantity"),
        needed("cost", sa.BigInteger),
    )
    op.create_table(
        "stock_request",
        id(),
        needed("subject", sa.Text),
        needed("content", sa.Text),
        needed("summary", sa.Text),
        needed("user_name", sa.Text),
        needed("at", sa.DateTime),
        sa.Column("outcome", sa.Text()),
        sa.Column("decided_by", sa.Text()),
    )
    op.create_table("minimum", *shelf(True))
    op.create_table(
        "stock_order",
        id(),
        recipient(False),
        needed("day", sa.Date),
        needed("is_free", sa.Boolean),
        sa.Column("key", sa.Text()),
        sa.UniqueConstraint("key", name=op.f("uq_stock_order_key")),
        needed("user_name", sa.Text),
        sa.Column("cancelled_on", sa.Date()),
    )
    op.create_table("order_line", id(), needed("order_id", owner="stock_order.id"), *shelf(False))
    op.create_table(
        "standing_order",
        recipient(True),
        *shelf(True),
        needed("is_free", sa.Boolean),
        needed("served_sequence"),
    )
    op.create_table(
        "recall",
        id(),
        needed("day", sa.Date),
        sa.Column("notice_id", sa.Integer(), sa.ForeignKey("notice.id")),
        needed("last_movement_id"),
    )
    op.create_table(
        "recall_line",
        needed("recall_id", owner="recall.id", is_key=True),
        recipient(True),
        needed("publication_id", owner="publication.id", is_key=True),
        needed("quantity"),
    )
