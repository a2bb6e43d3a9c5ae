"""The help of a setting says what the calculation does."""

import re

from dikescan.core.language import set_language, tr
from dikescan.core.pipelines.walk import IN_REACH, SCREENED
from dikescan.processing.parameters import CUTTING


def test_the_reach_names_the_distances_up_to_which_pipelines_count():
    english = next(setting.help for setting in CUTTING if setting.name == "REACH_LAND")
    set_language("nl")
    dutch = tr(english)
    set_language("en")
    assert dutch != english
    for text in (english, dutch):
        assert [float(metres) for metres in re.findall(r"(\d+) m\b", text)] == [IN_REACH, SCREENED]
