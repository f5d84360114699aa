"""Tell what a release installed from what a user added."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

ALIASES_OF_RELEASE_1 = {
    "GCMT": "HRV HRVD",
    "NEIC": "NEIS USCGS USGS US PDE PDEW PDEQ GS OFFICIAL",
    "IDC": "EIDC",
    "BJI": "PEK",
    "ISC-GEM": "ISCGEM ISCGEMSUP",
    "ISC-EHB": "ISCEHB",
    "MED_RCMT": "RCMT",
    "ATH": "NOA",
    "THE": "AUTH",
    "ZUR_RMT": "ETH",
}


def upgrade() -> None:
    op.create_table(
        "installed_object",
        sa.Column("kind", sa.Text(), nullable=False, comment="table, view or routine."),
        sa.Column(
            "signature", sa.Text(), nullable=False, comment="Its name, with a routine's argument types."
        ),
        sa.PrimaryKeyConstraint("kind", "signature", name=op.f("installed_object_pkey")),
        schema="wadati",
        comment="What Wadati installed in this schema. An upgrade drops nothing else.",
    )
    op.add_column(
        "agency_alias",
        sa.Column(
            "builtin_agency",
            sa.Text(),
            comment="The agency that Wadati shipped. While agency equals it, an upgrade may correct the row.",
        ),
        schema="wadati",
    )
    mark = sa.text(
        "UPDATE wadati.agency_alias SET builtin_agency = :agency WHERE alias = ANY (string_to_array(:aliases, ' '))"
    )
    for agency, aliases in ALIASES_OF_RELEASE_1.items():
        op.execute(mark.bindparams(agency=agency, aliases=aliases))
