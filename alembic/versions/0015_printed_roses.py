"""The compass roses that editions print."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    op.create_table(
        "printed_rose",
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("sequence", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("edition", sa.Text(), nullable=False),
        sa.Column("variation_deg", sa.Double(), nullable=False),
        sa.Column("annual_change_deg", sa.Double(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=False),
        sa.Column("lat", sa.Double(), nullable=True),
        sa.Column("lon", sa.Double(), nullable=True),
        sa.CheckConstraint("(lat IS NULL) = (lon IS NULL)", name=op.f("ck_printed_rose_position")),
        sa.PrimaryKeyConstraint("number", "sequence", name=op.f("pk_printed_rose")),
    )


def downgrade() -> None:
    op.drop_table("printed_rose")
