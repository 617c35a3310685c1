"""The chart file and the coordinate index."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "chart",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("type", sa.Integer(), nullable=False),
        sa.Column("category", sa.Text(), nullable=True),
        sa.Column("int_number", sa.Text(), nullable=True),
        sa.Column("sheet_size", sa.Text(), nullable=True),
        sa.Column("lattice", sa.Text(), nullable=True),
        sa.Column("deleted", sa.Boolean(), nullable=False),
        sa.CheckConstraint("category IN ('I', 'S', 'P', '+')", name=op.f("ck_chart_category")),
        sa.CheckConstraint("number <> ''", name=op.f("ck_chart_number")),
        sa.CheckConstraint("type BETWEEN 1 AND 4", name=op.f("ck_chart_type")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_chart")),
        sa.UniqueConstraint("number", name=op.f("uq_chart_number")),
    )
    op.create_table(
        "office_state",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("revision", sa.BigInteger(), nullable=False),
        sa.CheckConstraint("id = 1", name=op.f("ck_office_state_one_row")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_office_state")),
    )
    op.create_table(
        "setting",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_setting")),
    )
    op.create_table(
        "chart_kind",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("chart_id", sa.Integer(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("listing_order", sa.Integer(), nullable=False),
        sa.CheckConstraint("(role = 'base') = (code = '')", name=op.f("ck_chart_kind_code")),
        sa.CheckConstraint("role IN ('base', 'plan', 'overprint')", name=op.f("ck_chart_kind_role")),
        sa.ForeignKeyConstraint(
            ["chart_id"], ["chart.id"], name=op.f("fk_chart_kind_chart_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_chart_kind")),
        sa.UniqueConstraint("chart_id", "id", name=op.f("uq_chart_kind_chart_id_id")),
        sa.UniqueConstraint("chart_id", "role", "code", name=op.f("uq_chart_kind_chart_id_role_code")),
    )
    op.create_table(
        "publication",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("chart_id", sa.Integer(), nullable=False),
        sa.Column("kind_id", sa.Integer(), nullable=False),
        sa.Column("sequence", sa.Integer(), nullable=False),
        sa.Column("event", sa.Text(), nullable=False),
        sa.Column("label", sa.Text(), nullable=True),
        sa.Column("published", sa.Text(), nullable=True),
        sa.Column("reprinted", sa.Text(), nullable=True),
        sa.Column("withdrawn", sa.Text(), nullable=True),
        sa.Column("in_force_from", sa.Date(), nullable=True),
        sa.Column("in_force_until", sa.Date(), nullable=True),
        sa.CheckConstraint("event IN ('new', 'new edition')", name=op.f("ck_publication_event")),
        sa.ForeignKeyConstraint(
            ["chart_id", "kind_id"],
            ["chart_kind.chart_id", "chart_kind.id"],
            name=op.f("fk_publication_chart_id_kind_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_publication")),
        sa.UniqueConstraint("chart_id", "id", name=op.f("uq_publication_chart_id_id")),
        sa.UniqueConstraint(
            "chart_id", "kind_id", "sequence", name=op.f("uq_publication_chart_id_kind_id_sequence")
        ),
    )
    op.create_table(
        "coverage",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("chart_id", sa.Integer(), nullable=False),
        sa.Column("kind_id", sa.Integer(), nullable=False),
        sa.Column("publication_id", sa.Integer(), nullable=False),
        sa.Column("title", sa.Text(), nullable=True),
        sa.Column("title_ja", sa.Text(), nullable=True),
        sa.Column("title_kana", sa.Text(), nullable=True),
        sa.Column("title_en", sa.Text(), nullable=True),
        sa.Column("scale", sa.Integer(), nullable=True),
        sa.Column("scale_note", sa.Text(), nullable=True),
        sa.Column("datum", sa.Text(), nullable=True),
        sa.Column("outline", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("trace", sa.Text(), nullable=False),
        sa.Column("irregular", sa.Boolean(), nullable=False),
        sa.Column("sea_areas", sa.JSON(), nullable=False),
        sa.Column("pages", sa.JSON(), nullable=False),
        sa.CheckConstraint("scale > 0", name=op.f("ck_coverage_scale")),
        sa.ForeignKeyConstraint(
            ["chart_id", "kind_id"],
            ["chart_kind.chart_id", "chart_kind.id"],
            name=op.f("fk_coverage_chart_id_kind_id"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["chart_id", "publication_id"],
            ["publication.chart_id", "publication.id"],
            name=op.f("fk_coverage_chart_id_publication_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_coverage")),
        sa.UniqueConstraint(
            "chart_id", "publication_id", "kind_id", name=op.f("uq_coverage_chart_id_publication_id_kind_id")
        ),
    )
    op.create_table(
        "index_entry",
        sa.Column("coverage_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("ground", sa.LargeBinary(), nullable=False),
        sa.Column("margin_m", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["coverage_id"], ["coverage.id"], name=op.f("fk_index_entry_coverage_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("coverage_id", name=op.f("pk_index_entry")),
    )
    op.create_table(
        "index_cell",
        sa.Column("cell", sa.Integer(), nullable=False),
        sa.Column("coverage_id", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["coverage_id"],
            ["index_entry.coverage_id"],
            name=op.f("fk_index_cell_coverage_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("cell", "coverage_id", name=op.f("pk_index_cell")),
        sqlite_with_rowid=False,
    )
    with op.batch_alter_table("index_cell", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_index_cell_coverage_id"), ["coverage_id"], unique=False)
    op.execute("INSERT INTO office_state (id, revision) VALUES (1, 0)")


def downgrade() -> None:
    with op.batch_alter_table("index_cell", schema=None) as batch_op:
        batch_op.drop_index(batch_op.f("ix_index_cell_coverage_id"))

    op.drop_table("index_cell")
    op.drop_table("index_entry")
    op.drop_table("coverage")
    op.drop_table("publication")
    op.drop_table("chart_kind")
    op.drop_table("setting")
    op.drop_table("office_state")
    op.drop_table("chart")
