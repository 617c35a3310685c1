"""The chain of hashes, the last ids given, and the keys of requests for drafts."""

import re

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.create_table(
        "seal",
        sa.Column("id", sa.Integer(), primary_key=True, autoincrement=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("key", sa.Integer(), nullable=False, index=True),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("link", sa.Text(), nullable=False),
        sa.Column("is_inherited", sa.Boolean(), nullable=False),
    )
    op.create_table(
        "draft_request",
        sa.Column("key", sa.Text(), primary_key=True),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("notice_id", sa.Integer(), nullable=False),
    )
    last_id = op.create_table(
        "last_id",
        sa.Column("name", sa.Text(), primary_key=True),
        sa.Column("value", sa.Integer(), nullable=False),
    )
    # Only the journal remembers a draft that was discarded.
    actions = op.get_bind().scalars(sa.text("SELECT action FROM journal_entry WHERE action LIKE 'notice %'"))
    if ids := [int(found[1]) for each in actions if (found := re.fullmatch(r"notice draft (\d+)", each))]:
        op.bulk_insert(last_id, [{"name": "notice", "value": max(ids)}])


def downgrade() -> None:
    for table in ("last_id", "draft_request", "seal"):
        op.drop_table(table)
