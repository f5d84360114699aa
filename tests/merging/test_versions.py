"""Which report replaces which. File a is loaded before file b."""

import pytest

from support.linked import DAY, YEAR, groups, linkage, said

NAMELESS = {"catalogue": "X", "agency_event_id": None}
ROW_1 = {"catalogue": "X", "agency_event_id": "1"}


def comcat(name, own_id, *where, product="comcat", **given):
    return said(name, *where, catalogue="NEIC", product=product, agency_event_id=own_id, **given)


@pytest.mark.parametrize("named", [NAMELESS, ROW_1], ids=["no id", "row numbers"])
@pytest.mark.parametrize("span_s", [DAY, YEAR])
def test_another_earthquake_of_the_same_date_replaces_nothing(named, span_s):
    old = said("a", 0, 0, 7.2, span_s=span_s, **named)
    assert groups(old, said("b", 0, 33, 5.1, span_s=span_s, **named)) == ["a", "b"]
    assert groups(old, said("b", 0, 0, 5.1, span_s=span_s, **named)) == ["a", "b"]  # placed at the same town
    assert groups(old, said("b", 0, 0, 7.0, span_s=span_s, **named)) == ["b"]


@pytest.mark.parametrize("named", [NAMELESS, ROW_1], ids=["no id", "id"])
def test_a_revision_may_bring_the_time_of_day(named):
    assert groups(said("a", 0, 0, 6.0, span_s=DAY, **named), said("b", 60000, 5, 6.1, **named)) == ["b"]


@pytest.mark.parametrize(("span_s", "size"), [(0, 1.5), (60, 5.0)])
def test_a_much_smaller_record_without_an_id_is_no_revision(span_s, size):
    old, new = (
        said("a", 0, 0, 6.5, span_s=span_s, **NAMELESS),
        said("b", 0, 20, size, span_s=span_s, **NAMELESS),
    )
    assert groups(old, new) == ["a", "b"]


def test_an_event_that_a_later_download_lacks_is_not_replaced_by_its_neighbour():
    assert groups(said("a1", **NAMELESS), said("a2", 2, **NAMELESS), said("b1", **NAMELESS)) == ["a2", "b1"]


@pytest.mark.parametrize("step", [1, -1])
def test_comcats_id_may_move_to_another_network(step):
    versions = [comcat("a", "us1", updated=0), comcat("b", "ak9", 7, 60, 4.8, updated=9)]
    assert groups(*versions[::step]) == ["b"]


def test_ids_of_one_network_or_of_one_download_stay_two_events():
    assert groups(comcat("a", "us1"), comcat("b", "us2", 1)) == ["a", "b"]
    assert groups(comcat("a1", "us1"), comcat("a2", "ak9", 1), comcat("b", "ak9", 1)) == ["a1", "b"]


def test_a_moved_id_in_another_product_is_the_same_event():
    assert groups(comcat("a", "us1"), comcat("b", "ak9", 1, product="quakeml")) == ["a b"]


@pytest.mark.parametrize("step", [1, -1])
def test_a_quick_solution_never_replaces_a_final_one(step):
    cmt = {"catalogue": "GCMT", "product": "ndk", "agency_event_id": "C1"}
    versions = [said("a", updated=0, **cmt), said("b", 1, updated=9, is_provisional=True, **cmt)]
    assert groups(*versions[::step]) == ["a"]


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("file", "seconds", "expected"), [("b", 2, ["a"]), ("b", 20, ["a", "b"]), ("a2", 2, ["a", "a2"])]
)
def test_a_final_cmt_replaces_its_quick_one_under_another_name(file, seconds, expected, step):
    cmt = {"catalogue": "GCMT", "product": "ndk"}
    final = said("a", 0, 0, 6.0, agency_event_id="C0100A", **cmt)
    quick = said(file, seconds, 10, 6.1, agency_event_id="C0059A", is_provisional=True, **cmt)
    assert groups(*[final, quick][::step]) == expected


@pytest.mark.parametrize(("updated", "expected"), [(9, ["b", "c"]), (-9, ["a b c"])])
def test_a_deletion_holds_for_every_product_that_is_not_newer(updated, expected):
    deletion = comcat("b", "us1", product="quakeml", is_withdrawn=True, updated=updated)
    assert groups(comcat("a", "us1", updated=0), deletion, said("c", 1)) == expected


def test_deleting_one_networks_id_spares_the_event_that_lists_it():
    real = comcat("a", "us1", ids=(("NEIC", "us1"), ("NEIC", "ak9")), updated=0)
    assert groups(real, comcat("b", "ak9", is_withdrawn=True, updated=9)) == ["a", "b"]


def test_each_download_of_a_feed_replaces_the_one_before():
    assert linkage(*(comcat(file, "us1", updated=0) for file in "abcd")).replaced_by == {0: 1, 1: 2, 2: 3}
