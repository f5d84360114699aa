"""Worker processes change nothing but the speed."""

import json
import os
import re
from contextlib import closing
from itertools import cycle
from pathlib import Path

import pytest

from wadati.loader import blocks, workers
from wadati.loader.blocks import ParsedFile, Share, parse_share
from wadati.loader.errors import InputError
from wadati.loader.files import inputs
from wadati.loader.files.inputs import open_inputs
from wadati.loader.options import ReadOptions
from wadati.synthetic import write_bulletin

from support.bulletins import row


def in_shares(path, n_shares):
    """Everything that a load takes from a file."""
    sources = [next(open_inputs([str(path)])) for _ in range(n_shares)]
    parsed = ParsedFile(Share(sources[0], ReadOptions(), {}))
    parsed.shares = [
        parse_share(Share(each, ReadOptions(), {}, k, n_shares)) for k, each in enumerate(sources)
    ]
    found = [(block.rows, block.bad) for block in parsed.blocks()]
    return parsed.format, found, parsed.warnings.as_json(), parsed.verdict


def test_shares_of_real_files_add_up_to_a_serial_read(shared_data, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 3)
    for name in ("isf/italy_2012_12.isf", "isc_csv/italy_2012_12.csv", "national/europe_emsc.csv"):
        assert in_shares(shared_data / name, 3) == in_shares(shared_data / name, 1), name


def test_passing_over_xml_keeps_count_of_events_and_lines(tmp_path, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 2)
    path = write_bulletin(tmp_path / "events.xml", 12, format="quakeml")
    text = path.read_text().replace("</event>", "<extension><event/></extension></event>", 5)
    path.write_text(text.replace("<latitude><value>", "<latitude><value>x", 1))
    serial = in_shares(path, 1)
    assert [len(bad) for _, bad in serial[1]] == [1, 0, 0, 0, 0, 0, 0]
    assert in_shares(path, 3) == serial


@pytest.mark.parametrize("chunk_bytes", [700, 5_003, 2**16])
def test_passing_over_xml_is_not_misled_by_what_looks_like_an_event(tmp_path, monkeypatch, chunk_bytes):
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 4)
    monkeypatch.setattr(inputs, "CHUNK_BYTES", chunk_bytes)
    path = write_bulletin(tmp_path / "events.xml", 30, format="quakeml")
    endings = cycle(
        [
            "</event>",
            "<!-- </event> <a> <event> --></event>",
            "</event><!-- <event> <a> --><other><a/></other>",
            "<a><![CDATA[</event><b>]]></a></event >",
            "</event><event/><other></other>",
            "<eventual><event><a/></event></eventual></event>",
            "</event>",
        ]
    )
    path.write_text(re.sub("</event>", lambda _: next(endings), path.read_text()))
    serial = in_shares(path, 1)
    assert sum(len(rows["report"].ends) for rows, _ in serial[1]) == 30
    assert in_shares(path, 2) == in_shares(path, 3) == serial


@pytest.mark.parametrize("line_end", ["\r\n", "\r", "\n\r"])
def test_passing_over_xml_counts_every_kind_of_line_end(tmp_path, monkeypatch, line_end):
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 2)
    path = write_bulletin(tmp_path / "events.xml", 12, format="quakeml")
    path.write_bytes(path.read_text().replace("\n", line_end).encode())
    assert in_shares(path, 3) == in_shares(path, 1)


@pytest.mark.parametrize("event", range(1, 8))
@pytest.mark.parametrize("damage", ["<a>", "</a>", "&x;", "<a b=c/>"])
def test_broken_xml_is_refused_whichever_share_it_is_in(tmp_path, monkeypatch, event, damage):
    monkeypatch.setattr(blocks, "BLOCK_SIZE", 2)
    path = write_bulletin(tmp_path / "events.xml", 7, format="quakeml")
    parts = path.read_text().split("</description><type>")
    parts[event] = parts[event].replace("</type>", "</type>" + damage, 1)
    path.write_text("</description><type>".join(parts))
    messages = []
    for n_shares in (1, 3):
        with pytest.raises(InputError) as refusal:
            in_shares(path, n_shares)
        messages.append(str(refusal.value))
    assert messages[0] == messages[1]


@pytest.fixture
def three_workers(monkeypatch):
    monkeypatch.setattr(workers, "LEAST_BYTES", 0)
    monkeypatch.setenv("WADATI_WORKERS", "3")


def rows(first, n):
    return [row(f"e{k}", 9000 * k) for k in range(first, first + n)]


def children():
    tasks = Path(f"/proc/{os.getpid()}/task").iterdir()
    return {pid for task in tasks for pid in (task / "children").read_text().split()}


def test_a_folder_loads_in_order_and_each_file_whole_or_not_at_all(bench, three_workers):
    before = children()
    bench.table_file(*rows(0, 600), row("bad", -9000, lat=-95))
    bench.table_file(*rows(1000, 600))
    bench.write("csv", "nothing like a catalogue\n")
    bench.table_file(row("e1000", 9000 * 1000, depth=222))
    result = bench.cli("load", "--json", "--agency", "NOA", bench.folder)
    outcomes = json.loads(result.stdout)["files"]
    assert [each["status"] for each in outcomes] == ["refused", "loaded", "refused", "loaded"]
    assert "line 602: latitude" in outcomes[0]["error"]
    assert bench.value("SELECT count(*) FROM wadati.catalog") == 600
    assert bench.value("SELECT line FROM wadati.reports WHERE agency_event_id = 'e1599'") == 601
    assert bench.entry("e1000").depth_km == 222
    assert children() == before


def test_a_worker_that_dies_refuses_the_file(tmp_path, three_workers, monkeypatch):
    monkeypatch.setattr(workers, "_START", "")
    (tmp_path / "a.csv").write_text("time,lat,lon\n")
    files = workers.parse_ahead(open_inputs([str(tmp_path)]), ReadOptions(), {})
    with closing(files), pytest.raises(InputError, match="the process that parsed it stopped"):
        list(next(files).blocks())
