"""A notice's instructions, source, region and blocks."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"

_COLUMNS = {"instructions": sa.Text, "source": sa.Text, "region": sa.Text, "only_cancels": sa.Boolean}


def upgrade() -> None:
    for name, kind in _COLUMNS.items():
        op.add_column("notice", sa.Column(name, kind()))
    op.create_table(
        "notice_block",
        sa.Column(
            "notice_id", sa.Integer(), sa.ForeignKey("notice.id", ondelete="CASCADE"), primary_key=True
        ),
        sa.Column("serial", sa.Integer(), primary_key=True),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("plan", sa.Text(), nullable=False),
        sa.Column("format", sa.Text(), nullable=False),
        sa.Column("width_mm", sa.Double(), nullable=False),
        sa.Column("height_mm", sa.Double(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
    )


def downgrade() -> None:
    op.drop_table("notice_block")
    for name in _COLUMNS:
        op.drop_column("notice", name)
