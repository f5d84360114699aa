"""Reading Slab2's folders."""

import h5py
import numpy as np
import pytest

from wadati.schema.errors import WadatiError
from wadati.slabs.land import land_mask
from wadati.slabs.slab2 import find_slabs, read_interface_limits, read_slab

from support.slabs import plane, top_km, write_plane

DEPTH = "plane_slab2_dep_01.01.18.xyz"


def read(folder):
    return [read_slab(files) for files in find_slabs(folder)]


def write_netcdf(folder):
    x, y, grids = plane()
    for kind, values in grids.items():
        with h5py.File(folder / f"plane_slab2_{kind}_01.01.18.grd", "w") as file:
            file.update(x=x[0], y=y[:, 0], z=values.astype("f4"))


def test_both_forms_and_both_kinds_of_longitude_give_one_grid(tmp_path):
    (tmp_path / "Slab2_TXT").mkdir()
    (text,) = read(write_plane(tmp_path / "Slab2_TXT"))
    depths = text.depth_at(np.array([-178.03, 179.5, -174, 0]), np.full(4, -20.07))
    assert depths == pytest.approx([top_km(-178.03), top_km(179.5), np.nan, np.nan], abs=0.01, nan_ok=True)
    for path in (tmp_path / "Slab2_TXT").iterdir():
        rows = np.loadtxt(path, delimiter=",")
        rows[:, 0] = (rows[:, 0] + 180) % 360 - 180
        np.savetxt(path, rows[np.isfinite(rows[:, 2])], "%.4f", "\t", newline="\r\n")
    (resaved,) = read(tmp_path)
    write_netcdf(tmp_path)
    assert find_slabs(tmp_path)[0].depth.suffix == ".grd"
    for other in (resaved, *read(tmp_path)):
        for ours, theirs in zip(text, other, strict=True):
            np.testing.assert_allclose(ours, theirs, atol=1e-3)


def rewrite(change):
    return lambda folder: (folder / DEPTH).write_text(change((folder / DEPTH).read_text()))


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (lambda folder: [path.unlink() for path in folder.iterdir()], "holds no Slab2 grids"),
        (lambda folder: (folder / DEPTH).unlink(), "plane has no depth grid"),
        (lambda folder: (folder / "plane_slab2_dip_02.02.19.xyz").touch(), "several dip grids"),
        (lambda folder: (folder / DEPTH).with_suffix(".grd").write_text("<html>"), "not a netCDF-4 grid"),
        (rewrite(lambda text: ""), "it is empty"),
        (rewrite(lambda text: "lon,lat,depth\n" + text), "line 1 is not"),
        (rewrite(lambda text: "\n".join(text.split("\n")[:1000])), "cut short"),
        (rewrite(lambda text: text.replace("-6.0000\n", "-6000\n")), "beyond -20 to 1000"),
    ],
)
def test_a_wrong_or_partial_folder_is_refused(tmp_path, harm, message):
    harm(write_plane(tmp_path))
    with pytest.raises(WadatiError, match=message):
        read(tmp_path)


def test_the_limits_of_the_interfaces(tmp_path):
    assert read_interface_limits(tmp_path) == {}
    path = tmp_path / "maximum_interface_depths.csv"
    path.write_text("zone,interface_max_depth\nker, 47\nKUR, 54.5")
    assert read_interface_limits(tmp_path) == {"ker": 47, "kur": 54.5}
    path.write_text("zone,interface_max_depth\nker, deep")
    with pytest.raises(WadatiError, match="line 2"):
        read_interface_limits(tmp_path)


def test_taiwan_and_brazil_are_land_and_samoa_is_too_small():
    assert land_mask(np.array([121, 123.0]), np.array([23.5])).tolist() == [[True, False]]
    assert land_mask(np.array([187.6, 310]), np.array([-13.6])).tolist() == [[False, True]]
