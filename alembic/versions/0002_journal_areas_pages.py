"""The journal, sea areas and index pages."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "index_page",
        sa.Column("page", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("name_ja", sa.Text(), nullable=True),
        sa.Column("west", sa.Double(), nullable=False),
        sa.Column("south", sa.Double(), nullable=False),
        sa.Column("east", sa.Double(), nullable=False),
        sa.Column("north", sa.Double(), nullable=False),
        sa.Column("largest_scale", sa.Integer(), nullable=True),
        sa.Column("smallest_scale", sa.Integer(), nullable=True),
        sa.CheckConstraint("west < east AND south < north", name=op.f("ck_index_page_area")),
        sa.PrimaryKeyConstraint("page", name=op.f("pk_index_page")),
    )
    op.create_table(
        "journal_entry",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("user_name", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("undoes_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["undoes_id"], ["journal_entry.id"], name=op.f("fk_journal_entry_undoes_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_journal_entry")),
        sa.UniqueConstraint("undoes_id", name=op.f("uq_journal_entry_undoes_id")),
    )
    op.create_table(
        "sea_area",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("code", sa.Text(), nullable=True),
        sa.Column("name", sa.Text(), nullable=True),
        sa.Column("local_name", sa.Text(), nullable=True),
        sa.Column("parent", sa.Text(), nullable=True),
        sa.CheckConstraint("coalesce(code, name, local_name) IS NOT NULL", name=op.f("ck_sea_area_named")),
        sa.ForeignKeyConstraint(["parent"], ["sea_area.key"], name=op.f("fk_sea_area_parent")),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_sea_area")),
        sa.UniqueConstraint("code", name=op.f("uq_sea_area_code")),
    )
    op.create_table(
        "journal_item",
        sa.Column("entry_id", sa.Integer(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("before", sa.Text(), nullable=True),
        sa.Column("after", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["entry_id"], ["journal_entry.id"], name=op.f("fk_journal_item_entry_id")),
        sa.PrimaryKeyConstraint("entry_id", "subject", "key", name=op.f("pk_journal_item")),
    )
    with op.batch_alter_table("journal_item", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_journal_item_subject_key"), ["subject", "key"], unique=False)


def downgrade() -> None:
    with op.batch_alter_table("journal_item", schema=None) as batch_op:
        batch_op.drop_index(batch_op.f("ix_journal_item_subject_key"))

    op.drop_table("journal_item")
    op.drop_table("sea_area")
    op.drop_table("journal_entry")
    op.drop_table("index_page")
