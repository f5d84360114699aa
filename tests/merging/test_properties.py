"""On crowded random catalogues, the result depends on what is loaded and on nothing else."""

import random

import pytest

from wadati.loader import blocks

from support.bulletins import at, event, feature, origin, row

SEEDS = 3


def crowded_files(bench, seed):
    """Files and agencies, for catalogues of one swarm. Coarse times and places make ties common."""
    chance = random.Random(seed)
    quakes = [(chance.randrange(0, 1500, 5), chance.randrange(-60, 60, 20)) for _ in range(30)]

    def seen():
        for number, (seconds, km) in enumerate(quakes):
            if chance.random() < 0.7:
                blur = chance.choice([0, 0, 5, -10, 40]), chance.choice([0, 20, 80])
                yield number, seconds + blur[0], km + blur[1], round(chance.uniform(4, 6), 1)

    def comcat(age):
        return bench.comcat_file(
            *(
                feature(
                    [f"us{n}", *[f"iscgem{n + 100}"] * (n % 3 == 0)],
                    s,
                    km / 111 - 20,
                    mag=m,
                    updated=age + n % 2 * 500 * (1 - age),
                )
                for n, s, km, m in seen()
            )
        )

    isf = (
        event(n + 100, origin(time=at(s), lat=km / 111 - 20), [("NEIC", "mb", m)]) for n, s, km, m in seen()
    )
    return [
        (bench.isf_file(*isf),),
        (comcat(0),),
        (comcat(1),),
        (bench.table_file(*(row(f"i{n}", s, km, mag=m) for n, s, km, m in seen())), "IDC"),
        (bench.table_file(*(row("", s, km, mag=m) for _, s, km, m in seen())), "MOS"),
        (
            bench.table_file(*(f"d{n},2005-06-01,{km / 111 - 20},-178,100,{m},mb" for n, _, km, m in seen())),
            "OLD",
        ),
    ]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_any_load_order_and_any_chunking_give_one_catalogue(bench, seed, monkeypatch):
    files = crowded_files(bench, seed)
    for arguments in files:
        bench.store(*arguments)
    expected = bench.snapshot(with_ids=False), bench.groups()
    for path, *_ in files:
        bench.unload(path)
    assert bench.value("SELECT count(*) FROM wadati.event") == 0

    monkeypatch.setattr(blocks, "BLOCK_SIZE", 3)
    for arguments in random.Random(seed).sample(files, len(files)):
        bench.store(*arguments)
    assert (bench.snapshot(with_ids=False), bench.groups()) == expected


@pytest.mark.parametrize("seed", range(SEEDS, 2 * SEEDS))
def test_each_step_equals_a_full_refresh_and_unload_undoes_it(bench, seed):
    files = random.Random(seed).sample(crowded_files(bench, seed), 6)
    states = []
    for arguments in files:
        states.append(bench.snapshot())
        bench.store(*arguments)
        stepwise = bench.snapshot()
        bench.db.execute("SELECT wadati.refresh()")
        assert bench.snapshot() == stepwise
    joined_twins = """
        SELECT event_id FROM wadati.reports WHERE replaced_by IS NULL
        GROUP BY event_id, catalogue HAVING count(*) > 1
    """
    assert bench.rows(joined_twins) == []
    for (path, *_), before in zip(reversed(files), reversed(states), strict=True):
        bench.unload(path)
        assert bench.snapshot() == before
