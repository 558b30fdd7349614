"""`generated/` is exactly what `make` writes."""

from oracles import ROOT

from cgha.cli.regenerate import files


def test_nothing_is_stale_or_orphaned():
    folder, fresh = ROOT / "generated", files()
    paths = (
        path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts
    )
    stored = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
    assert sorted(stored.keys() - fresh.keys()) == [], "orphans: delete them"
    assert [name for name in fresh if stored.get(name) != fresh[name].encode()] == [], (
        "stale: run make"
    )
    assert sum(map(len, stored.values())) < 2_000_000
