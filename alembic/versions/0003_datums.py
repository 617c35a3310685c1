"""The office's datums, published datum notes, and each index entry's shift."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "datum",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("operation", sa.Text(), nullable=True),
        sa.Column("accuracy_m", sa.Double(), nullable=True),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("area", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("same_as", sa.Text(), nullable=True),
        sa.Column("correction_arcsec", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_datum")),
    )
    with op.batch_alter_table("coverage", schema=None) as batch_op:
        batch_op.add_column(sa.Column("datum_note", sa.Text(), nullable=True))

    with op.batch_alter_table("index_entry", schema=None) as batch_op:
        batch_op.add_column(
            sa.Column("datum_state", sa.Text(), server_default="shift undetermined", nullable=False)
        )
        batch_op.add_column(sa.Column("shift_lat", sa.Double(), nullable=True))
        batch_op.add_column(sa.Column("shift_lon", sa.Double(), nullable=True))


def downgrade() -> None:
    with op.batch_alter_table("index_entry", schema=None) as batch_op:
        batch_op.drop_column("shift_lon")
        batch_op.drop_column("shift_lat")
        batch_op.drop_column("datum_state")

    with op.batch_alter_table("coverage", schema=None) as batch_op:
        batch_op.drop_column("datum_note")

    op.drop_table("datum")
