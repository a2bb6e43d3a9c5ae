"""For how long Export keeps the real desktop from its events, on the demo with its terrain as the background."""

from dikescan.processing.demo import make_demo
from support.desktop import drive, install


def test_no_action_blocks_the_desktop(qgis, tmp_path):
    make_demo(tmp_path / "demo")
    install(tmp_path)
    files = {"DIKESCAN_TEST_RESULTS": "results.gpkg", "DIKESCAN_TEST_BACKGROUND": "dem.tif"}
    report = drive(tmp_path, "exporting.py", **{key: str(tmp_path / "demo" / name) for key, name in files.items()})
    print(f"\n{report['pages']} pages. Seconds: the longest block, the most computing during one, and in all")
    for action, seconds in report["seconds"].items():
        print(f"{action:24}" + "".join(f"{value:8.2f}" for value in seconds))
    # The clock also counts the time that other programs take.
    blocks = {action: min(seconds[:2]) for action, seconds in report["seconds"].items()}
    assert max(blocks.values()) <= 0.2, blocks
