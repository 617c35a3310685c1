"""The stock ledger, which the database itself keeps append-only."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

_REFUSAL = "'the stock ledger is append-only: mend a mistake by a reversal'"
_GUARDS = {
    "sqlite": [
        f"CREATE TRIGGER movement_no_{name} BEFORE {event} BEGIN SELECT RAISE(ABORT, {_REFUSAL}); END"
        for name, event in {
            "update": "UPDATE ON movement",
            "delete": "DELETE ON movement",
            # REPLACE deletes a row without firing the trigger above.
            "replace": "INSERT ON movement WHEN EXISTS (SELECT 1 FROM movement "
            "WHERE id = NEW.id OR key = NEW.key OR reverses_id = NEW.reverses_id)",
        }.items()
    ],
    "postgresql": [
        "CREATE FUNCTION refuse_ledger_change() RETURNS trigger LANGUAGE plpgsql "
        f"AS $$ BEGIN RAISE EXCEPTION {_REFUSAL}; END $$",
        "CREATE TRIGGER movement_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON movement "
        "EXECUTE FUNCTION refuse_ledger_change()",
    ],
}


def upgrade() -> None:
    op.create_table(
        "closed_year",
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.PrimaryKeyConstraint("last_day", name=op.f("pk_closed_year")),
    )
    op.create_table(
        "recipient",
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("contact", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("code", name=op.f("pk_recipient")),
    )
    op.create_table(
        "price",
        sa.Column("kind_id", sa.Integer(), nullable=False),
        sa.Column("valid_from", sa.Date(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.CheckConstraint("amount >= 0", name=op.f("ck_price_amount")),
        sa.ForeignKeyConstraint(
            ["kind_id"], ["chart_kind.id"], name=op.f("fk_price_kind_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("kind_id", "valid_from", name=op.f("pk_price")),
    )
    op.create_table(
        "movement",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("publication_id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("quantity", sa.Integer(), nullable=False),
        sa.Column("recipient_code", sa.Text(), nullable=True),
        sa.Column("unit_price", sa.BigInteger(), nullable=True),
        sa.Column("is_free", sa.Boolean(), nullable=False),
        sa.Column("notice_id", sa.Integer(), nullable=True),
        sa.Column("reverses_id", sa.Integer(), nullable=True),
        sa.Column("key", sa.Text(), nullable=True),
        sa.Column("note", sa.Text(), nullable=True),
        sa.Column("user_name", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "(recipient_code IS NOT NULL) = (kind IN ('issue', 'return'))", name=op.f("ck_movement_recipient")
        ),
        sa.CheckConstraint(
            "CASE WHEN kind IN ('opening', 'production', 'return') "
            "THEN (quantity > 0) = (reverses_id IS NULL) "
            "WHEN kind IN ('issue', 'write-off') THEN (quantity < 0) = (reverses_id IS NULL) "
            "ELSE kind IN ('adjustment', 'hand correction') END "
            "AND (quantity = 0) = (kind = 'hand correction')",
            name=op.f("ck_movement_quantity"),
        ),
        sa.ForeignKeyConstraint(["notice_id"], ["notice.id"], name=op.f("fk_movement_notice_id")),
        sa.ForeignKeyConstraint(
            ["publication_id"], ["publication.id"], name=op.f("fk_movement_publication_id")
        ),
        sa.ForeignKeyConstraint(
            ["recipient_code"], ["recipient.code"], name=op.f("fk_movement_recipient_code")
        ),
        sa.ForeignKeyConstraint(["reverses_id"], ["movement.id"], name=op.f("fk_movement_reverses_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_movement")),
        sa.UniqueConstraint("key", name=op.f("uq_movement_key")),
        sa.UniqueConstraint("reverses_id", name=op.f("uq_movement_reverses_id")),
    )
    with op.batch_alter_table("movement", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_movement_publication_id_day"), ["publication_id", "day"], unique=False
        )

    op.create_table(
        "stock_count",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("publication_id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("last_movement_id", sa.Integer(), nullable=False),
        sa.Column("counted", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["publication_id"], ["publication.id"], name=op.f("fk_stock_count_publication_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_stock_count")),
    )
    with op.batch_alter_table("stock_count", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_stock_count_publication_id"), ["publication_id"], unique=False)
    for statement in _GUARDS[op.get_bind().dialect.name]:
        op.execute(statement)


def downgrade() -> None:
    with op.batch_alter_table("stock_count", schema=None) as batch_op:
        batch_op.drop_index(batch_op.f("ix_stock_count_publication_id"))

    op.drop_table("stock_count")
    with op.batch_alter_table("movement", schema=None) as batch_op:
        batch_op.drop_index(batch_op.f("ix_movement_publication_id_day"))

    op.drop_table("movement")
    op.drop_table("price")
    op.drop_table("recipient")
    op.drop_table("closed_year")
    if op.get_bind().dialect.name == "postgresql":
        op.execute("DROP FUNCTION refuse_ledger_change")
