"""The notice register."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "weekly_issue",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=False),
        sa.Column("week", sa.Integer(), nullable=False),
        sa.Column("published_on", sa.Date(), nullable=False),
        sa.Column("content", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_weekly_issue")),
        sa.UniqueConstraint("year", "week", name=op.f("uq_weekly_issue_year_week")),
    )
    op.create_table(
        "notice",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("content", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("editors", sa.JSON(), nullable=False),
        sa.Column("verified_by", sa.Text(), nullable=True),
        sa.Column("year", sa.Integer(), nullable=True),
        sa.Column("serial", sa.Integer(), nullable=True),
        sa.Column("published_on", sa.Date(), nullable=True),
        sa.Column("expires_on", sa.Date(), nullable=True),
        sa.Column("follow_up_on", sa.Date(), nullable=True),
        sa.Column("cancelled_on", sa.Date(), nullable=True),
        sa.Column("is_imported", sa.Boolean(), nullable=False),
        sa.Column("weekly_issue_id", sa.Integer(), nullable=True),
        sa.CheckConstraint(
            "(state = 'published') = (year IS NOT NULL AND serial IS NOT NULL AND published_on IS NOT NULL)",
            name=op.f("ck_notice_numbered"),
        ),
        sa.CheckConstraint("kind IN ('permanent', 'temporary', 'preliminary')", name=op.f("ck_notice_kind")),
        sa.CheckConstraint("state IN ('draft', 'verified', 'published')", name=op.f("ck_notice_state")),
        sa.ForeignKeyConstraint(
            ["weekly_issue_id"], ["weekly_issue.id"], name=op.f("fk_notice_weekly_issue_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_notice")),
        sa.UniqueConstraint("year", "serial", name=op.f("uq_notice_year_serial")),
    )
    op.create_table(
        "notice_chart",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("notice_id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("plan", sa.Text(), nullable=False),
        sa.Column("was_seen", sa.Boolean(), nullable=False),
        sa.Column("choice", sa.Text(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("wording", sa.Text(), nullable=True),
        sa.CheckConstraint("choice IN ('added', 'removed')", name=op.f("ck_notice_chart_choice")),
        sa.CheckConstraint("choice IS NULL OR reason IS NOT NULL", name=op.f("ck_notice_chart_reason")),
        sa.ForeignKeyConstraint(
            ["notice_id"], ["notice.id"], name=op.f("fk_notice_chart_notice_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_notice_chart")),
        sa.UniqueConstraint(
            "notice_id", "number", "plan", name=op.f("uq_notice_chart_notice_id_number_plan")
        ),
    )
    with op.batch_alter_table("notice_chart", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_notice_chart_number"), ["number"], unique=False)

    op.create_table(
        "notice_reference",
        sa.Column("notice_id", sa.Integer(), nullable=False),
        sa.Column("target_id", sa.Integer(), nullable=False),
        sa.Column("relation", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "relation IN ('cancels', 'replaces', 'refers to')", name=op.f("ck_notice_reference_relation")
        ),
        sa.ForeignKeyConstraint(
            ["notice_id"], ["notice.id"], name=op.f("fk_notice_reference_notice_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["target_id"], ["notice.id"], name=op.f("fk_notice_reference_target_id")),
        sa.PrimaryKeyConstraint("notice_id", "target_id", name=op.f("pk_notice_reference")),
    )
    op.create_table(
        "correction",
        sa.Column("publication_id", sa.Integer(), nullable=False),
        sa.Column("notice_id", sa.Integer(), nullable=False),
        sa.Column("previous_id", sa.Integer(), nullable=True),
        sa.ForeignKeyConstraint(["notice_id"], ["notice.id"], name=op.f("fk_correction_notice_id")),
        sa.ForeignKeyConstraint(["previous_id"], ["notice.id"], name=op.f("fk_correction_previous_id")),
        sa.ForeignKeyConstraint(
            ["publication_id"], ["publication.id"], name=op.f("fk_correction_publication_id")
        ),
        sa.PrimaryKeyConstraint("publication_id", "notice_id", name=op.f("pk_correction")),
    )
    with op.batch_alter_table("correction", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_correction_notice_id"), ["notice_id"], unique=False)


def downgrade() -> None:
    with op.batch_alter_table("correction", schema=None) as batch_op:
        batch_op.drop_index(batch_op.f("ix_correction_notice_id"))

    op.drop_table("correction")
    op.drop_table("notice_reference")
    with op.batch_alter_table("notice_chart", schema=None) as batch_op:
        batch_op.drop_index(batch_op.f("ix_notice_chart_number"))

    op.drop_table("notice_chart")
    op.drop_table("notice")
    op.drop_table("weekly_issue")
