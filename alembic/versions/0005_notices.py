"""The notice register."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.drop_table("control_point")
    with op.batch_alter_table("index_cell", schema=None) as batch_op:
        batch_op.drop_index(batch_op.f("ix_index_cell_coverage_id"))

    op.drop_table("index_cell")
    op.drop_table("sea_area")
    op.drop_table("coverage")
    op.drop_table("chart")
    op.drop_table("journal_entry")
    with op.batch_alter_table("journal_item", schema=None) as batch_op:
        batch_op.drop_index(batch_op.f("ix_journal_item_subject_key"))

    op.drop_table("journal_item")
    op.drop_table("chart_kind")
    op.drop_table("datum")
    op.drop_table("index_entry")
    op.drop_table("publication")
    op.drop_table("index_page")


def downgrade() -> None:
    op.create_table(
        "index_page",
        sa.Column("page", sa.TEXT(), nullable=False),
        sa.Column("name", sa.TEXT(), nullable=False),
        sa.Column("name_ja", sa.TEXT(), nullable=True),
        sa.Column("west", sa.DOUBLE(), nullable=False),
        sa.Column("south", sa.DOUBLE(), nullable=False),
        sa.Column("east", sa.DOUBLE(), nullable=False),
        sa.Column("north", sa.DOUBLE(), nullable=False),
        sa.Column("largest_scale", sa.INTEGER(), nullable=True),
        sa.Column("smallest_scale", sa.INTEGER(), nullable=True),
        sa.CheckConstraint("west < east AND south < north", name=op.f("ck_index_page_area")),
        sa.PrimaryKeyConstraint("page", name=op.f("pk_index_page")),
    )
    op.create_table(
        "publication",
        sa.Column("id", sa.INTEGER(), nullable=False),
        sa.Column("chart_id", sa.INTEGER(), nullable=False),
        sa.Column("kind_id", sa.INTEGER(), nullable=False),
        sa.Column("sequence", sa.INTEGER(), nullable=False),
        sa.Column("event", sa.TEXT(), nullable=False),
        sa.Column("label", sa.TEXT(), nullable=True),
        sa.Column("published", sa.TEXT(), nullable=True),
        sa.Column("reprinted", sa.TEXT(), nullable=True),
        sa.Column("withdrawn", sa.TEXT(), nullable=True),
        sa.Column("in_force_from", sa.DATE(), nullable=True),
        sa.Column("in_force_until", sa.DATE(), nullable=True),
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
        "index_entry",
        sa.Column("coverage_id", sa.INTEGER(), nullable=False),
        sa.Column("ground", sa.BLOB(), nullable=False),
        sa.Column("margin_m", sa.DOUBLE(), nullable=False),
        sa.Column("datum_state", sa.TEXT(), server_default=sa.text("'shift undetermined'"), nullable=False),
        sa.Column("shift_lat", sa.DOUBLE(), nullable=True),
        sa.Column("shift_lon", sa.DOUBLE(), nullable=True),
        sa.ForeignKeyConstraint(
            ["coverage_id"], ["coverage.id"], name=op.f("fk_index_entry_coverage_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("coverage_id", name=op.f("pk_index_entry")),
    )
    op.create_table(
        "datum",
        sa.Column("key", sa.TEXT(), nullable=False),
        sa.Column("name", sa.TEXT(), nullable=False),
        sa.Column("operation", sa.TEXT(), nullable=True),
        sa.Column("accuracy_m", sa.DOUBLE(), nullable=True),
        sa.Column("source", sa.TEXT(), nullable=False),
        sa.Column("area", sqlite.JSON(), nullable=True),
        sa.Column("same_as", sa.TEXT(), nullable=True),
        sa.Column("correction_arcsec", sqlite.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_datum")),
    )
    op.create_table(
        "chart_kind",
        sa.Column("id", sa.INTEGER(), nullable=False),
        sa.Column("chart_id", sa.INTEGER(), nullable=False),
        sa.Column("role", sa.TEXT(), nullable=False),
        sa.Column("code", sa.TEXT(), nullable=False),
        sa.Column("listing_order", sa.INTEGER(), nullable=False),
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
        "journal_item",
        sa.Column("entry_id", sa.INTEGER(), nullable=False),
        sa.Column("subject", sa.TEXT(), nullable=False),
        sa.Column("key", sa.TEXT(), nullable=False),
        sa.Column("before", sa.TEXT(), nullable=True),
        sa.Column("after", sa.TEXT(), nullable=True),
        sa.ForeignKeyConstraint(["entry_id"], ["journal_entry.id"], name=op.f("fk_journal_item_entry_id")),
        sa.PrimaryKeyConstraint("entry_id", "subject", "key", name=op.f("pk_journal_item")),
    )
    with op.batch_alter_table("journal_item", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_journal_item_subject_key"), ["subject", "key"], unique=False)

    op.create_table(
        "journal_entry",
        sa.Column("id", sa.INTEGER(), nullable=False),
        sa.Column("at", sa.DATETIME(), nullable=False),
        sa.Column("user_name", sa.TEXT(), nullable=False),
        sa.Column("action", sa.TEXT(), nullable=False),
        sa.Column("undoes_id", sa.INTEGER(), nullable=True),
        sa.ForeignKeyConstraint(["undoes_id"], ["journal_entry.id"], name=op.f("fk_journal_entry_undoes_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_journal_entry")),
        sa.UniqueConstraint("undoes_id", name=op.f("uq_journal_entry_undoes_id")),
    )
    op.create_table(
        "chart",
        sa.Column("id", sa.INTEGER(), nullable=False),
        sa.Column("number", sa.TEXT(), nullable=False),
        sa.Column("type", sa.INTEGER(), nullable=False),
        sa.Column("category", sa.TEXT(), nullable=True),
        sa.Column("int_number", sa.TEXT(), nullable=True),
        sa.Column("sheet_size", sa.TEXT(), nullable=True),
        sa.Column("lattice", sa.TEXT(), nullable=True),
        sa.Column("deleted", sa.BOOLEAN(), nullable=False),
        sa.CheckConstraint("category IN ('I', 'S', 'P', '+')", name=op.f("ck_chart_category")),
        sa.CheckConstraint("number <> ''", name=op.f("ck_chart_number")),
        sa.CheckConstraint("type BETWEEN 1 AND 4", name=op.f("ck_chart_type")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_chart")),
        sa.UniqueConstraint("number", name=op.f("uq_chart_number")),
    )
    op.create_table(
        "coverage",
        sa.Column("id", sa.INTEGER(), nullable=False),
        sa.Column("chart_id", sa.INTEGER(), nullable=False),
        sa.Column("kind_id", sa.INTEGER(), nullable=False),
        sa.Column("publication_id", sa.INTEGER(), nullable=False),
        sa.Column("title", sa.TEXT(), nullable=True),
        sa.Column("title_ja", sa.TEXT(), nullable=True),
        sa.Column("title_kana", sa.TEXT(), nullable=True),
        sa.Column("title_en", sa.TEXT(), nullable=True),
        sa.Column("scale", sa.INTEGER(), nullable=True),
        sa.Column("scale_note", sa.TEXT(), nullable=True),
        sa.Column("datum", sa.TEXT(), nullable=True),
        sa.Column("outline", sqlite.JSON(), nullable=True),
        sa.Column("trace", sa.TEXT(), nullable=False),
        sa.Column("irregular", sa.BOOLEAN(), nullable=False),
        sa.Column("sea_areas", sqlite.JSON(), nullable=False),
        sa.Column("pages", sqlite.JSON(), nullable=False),
        sa.Column("datum_note", sa.TEXT(), nullable=True),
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
        "sea_area",
        sa.Column("key", sa.TEXT(), nullable=False),
        sa.Column("code", sa.TEXT(), nullable=True),
        sa.Column("name", sa.TEXT(), nullable=True),
        sa.Column("local_name", sa.TEXT(), nullable=True),
        sa.Column("parent", sa.TEXT(), nullable=True),
        sa.CheckConstraint("coalesce(code, name, local_name) IS NOT NULL", name=op.f("ck_sea_area_named")),
        sa.ForeignKeyConstraint(["parent"], ["sea_area.key"], name=op.f("fk_sea_area_parent")),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_sea_area")),
        sa.UniqueConstraint("code", name=op.f("uq_sea_area_code")),
    )
    op.create_table(
        "index_cell",
        sa.Column("cell", sa.INTEGER(), nullable=False),
        sa.Column("coverage_id", sa.INTEGER(), nullable=False),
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

    op.create_table(
        "control_point",
        sa.Column("id", sa.TEXT(), nullable=False),
        sa.Column("name", sa.TEXT(), nullable=True),
        sa.Column("name_ja", sa.TEXT(), nullable=True),
        sa.Column("kind", sa.TEXT(), nullable=True),
        sa.Column("lat", sa.DOUBLE(), nullable=False),
        sa.Column("lon", sa.DOUBLE(), nullable=False),
        sa.Column("height_m", sa.DOUBLE(), nullable=True),
        sa.Column("datum", sa.TEXT(), nullable=False),
        sa.Column("epoch", sa.DOUBLE(), nullable=True),
        sa.Column("dlat_arcsec", sa.DOUBLE(), nullable=True),
        sa.Column("dlon_arcsec", sa.DOUBLE(), nullable=True),
        sa.Column("source", sa.TEXT(), nullable=True),
        sa.Column("note", sa.TEXT(), nullable=True),
        sa.CheckConstraint(
            "lat BETWEEN -90 AND 90 AND lon BETWEEN -180 AND 180", name=op.f("ck_control_point_position")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_control_point")),
    )
