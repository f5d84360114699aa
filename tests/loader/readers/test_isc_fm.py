"""ISC's focal mechanisms: a row for each solution, and a report for each event."""

import pytest

from support.loader import facts, read_content, refusal, reports, sizes
from support.samples import ISC_FM

_, HEADER, _, FIRST, SECOND, THIRD, _, OTHER = ISC_FM.splitlines(keepends=True)


def test_the_solutions_of_an_event_are_one_report():
    quake, other = reports(ISC_FM)
    assert (quake.catalogue, quake.identifiers) == ("ISC-FM", [("ISC", "900000001")])
    assert [(o.agency, o.depth_km, o.is_centroid, o.is_preferred) for o in quake.origins] == [
        ("NEIC", 120, False, True),
        ("HRVD", 125.5, True, False),
    ]
    assert sizes(quake) == [("NEIC", "MW", 5.5), ("HRVD", "MW", 5.6)]
    assert [moment[1:] for moment in quake.moments] == [
        ("NEIC", 2.1e17, *[None] * 6),
        ("HRVD", 3e17, -9e16, 2e16, 7e16, 1e16, -5e16, 4e16),
    ]
    assert [each[1:3] for each in quake.mechanisms] == [("NEIC", 10), ("HRVD", 20)]
    assert (other.origins[0].agency, other.mechanisms[0][1:5]) == ("ISC", ("WAR", 70, 55, 30))


@pytest.mark.parametrize(
    "content",
    [
        HEADER + FIRST + OTHER + SECOND + THIRD,
        FIRST + SECOND + THIRD + OTHER,
        ISC_FM + "STOP\nTel. 00 11 22 33 44\n" + ISC_FM,
        f",{HEADER.replace('CENTROID,AUTHOR ', 'CENTROID,AUTHOR.1')}0,{FIRST}1,{SECOND}2,{THIRD}3,{OTHER}",
    ],
    ids=["mixed", "no header", "twice", "an index"],
)
def test_other_forms(content):
    assert list(map(facts, reports(content))) == list(map(facts, reports(ISC_FM)))


def test_naming_columns_does_not_make_an_event_of_each_row():
    assert len(reports(ISC_FM, columns=("agency=2",))) == 2


def test_solutions_far_apart_are_refused():
    between = "".join(OTHER.replace("900000002", str(number)) for number in range(1, 1002))
    assert "sort its rows by EVENT_ID" in refusal(HEADER + FIRST + between + SECOND)


def test_an_impossible_moment_spoils_nothing_else():
    result = read_content(HEADER + SECOND.replace("17,2.100", "  ,2.100"))
    assert (result.reports[0].moments, result.warned("impossible moment")) == ([], 1)
