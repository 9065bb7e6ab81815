"""A page that was built ahead cannot be told from one that was built for its address."""

import re

import pytest
from harness import nysapp_server

ADDRESSES = {
    "": "wave.nodes",
    "curve=kite&wavenumber=5&n=80&compare=kress&obstacles=4,1,1;0,4,0.5&theme=dark": "wave.nodes",
    "problem=model&n=96&tab=anatomy": "target.chosen",
    "tab=lessons&lesson=charge-to-wave&step=2": "wave.nodes",
    "n=7&wavenumber=5&curve=formula&formula=1%2B0.2cos(3t)&compare=": "wave.nodes",
}


@pytest.fixture(scope="module")
def ahead():
    with nysapp_server("--spare-pages", 1) as started:
        yield started
        assert "Traceback" not in started.log(), started.log()[-3000:]


def seen(tab, layer):
    text = re.sub(r"[\d.]+ ms", "", tab.text(".page"))
    values = [each.input_value() for each in tab.page.locator("#controls input:visible").all()]
    return text, values, tab.words, tab.layout_faults(), tab.points(layer).tolist()


@pytest.mark.parametrize("address", ADDRESSES)
def test_a_spare_page_is_like_any_other(visit, server, ahead, address):
    spare = visit(f"{ahead.stocked(1).url}?{address}")
    assert ahead.health()["spare_pages"] == 0
    layer = ADDRESSES[address]
    found = seen(spare, layer)
    assert found[-1]
    built = visit(f"{server.url}?{address}")
    assert found == seen(built, layer)

    spare.page.bring_to_front()
    spare.page.keyboard.press("Control+z")
    assert spare.settle().words == built.words
    if "lesson" not in address:
        assert spare.type("N", 112).words["n"] == "112"
        assert seen(spare, layer) == seen(built.type("N", 112), layer)
