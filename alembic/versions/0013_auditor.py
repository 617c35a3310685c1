"""The auditor's role."""

from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    with op.batch_alter_table("account") as account:
        account.drop_constraint(op.f("ck_account_role"), type_="check")
        account.create_check_constraint(
            op.f("ck_account_role"), "role IN ('editor', 'clerk', 'admin', 'auditor')"
        )


def downgrade() -> None:
    """The wider constraint holds for every older row too."""
