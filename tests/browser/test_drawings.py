"""Drawings on the page, and the SVG reader against what Chromium draws."""

import base64
import io
from pathlib import Path

import numpy as np
import pytest
import shapely
from PIL import Image
from scipy import ndimage

import nysapp as ny
from nysapp.arrays import as_xy
from nysapp.outlines.files import read_outlines

FILES = Path(__file__).parents[1] / "outlines/files"
WIDTH, HEIGHT, ZOOM = 120, 100, 3
RENDER = """async ([text, width, height]) => {
    const image = new Image();
    image.src = "data:image/svg+xml," + encodeURIComponent(text);
    await image.decode();
    const canvas = Object.assign(document.createElement("canvas"), {width, height});
    const pen = canvas.getContext("2d");
    pen.fillStyle = "white";
    pen.fillRect(0, 0, width, height);
    pen.drawImage(image, 0, 0, width, height);
    return canvas.toDataURL();
}"""

DISC = '<circle cx="50" cy="50" r="20"/>'
BOX = 'x="10" y="10" width="80" height="70"'
FLAG = '<path d="M0 0H10V4H4V10H0z"/>'
STAR = "M50 10L74 84L11 38H89L26 84z"
DRAWINGS = [
    f'<rect {BOX} fill="none"/>{DISC}',
    f'<g display="none"><rect {BOX} display="inline"/></g>{DISC}',
    f'<g visibility="hidden"><rect {BOX}/><g visibility="visible">{DISC}</g></g>',
    f'<g fill-opacity="0"><rect {BOX}/><g fill-opacity=".5">{DISC}</g></g>',
    f'<g fill="none"><rect {BOX} fill="inherit"/><g style="FILL: Red">{DISC}</g></g>',
    f'<style>#a{{fill:none}}.b.c{{fill:red}}</style><rect id="a" class="c b" {BOX}/>{DISC}',
    f"<style><![CDATA[g>*:not(circle){{opacity:0}}]]></style><g><rect {BOX}/>{DISC}</g>",
    f"<style>@media print{{circle{{fill:none}}}} circle:hover,rect{{fill:none}}</style>{DISC}",
    f'<style>svg [data-a="1"]{{r:30px;cx:70px}}</style><circle data-a="1" cy="50" r="5"/>{DISC}',
    f'<linearGradient id="g"><stop stop-opacity="0"/></linearGradient><rect {BOX} fill="url(#g)"/>'
    + DISC,
    f'<switch><rect {BOX} systemLanguage="zu"/>{DISC}<rect {BOX}/></switch>',
    f"<pattern><rect {BOX}/></pattern><unknown><rect {BOX}/></unknown>{DISC}",
    '<ellipse cx="50%" cy="40%" rx="30%" ry="10%"/><circle cx="20%" cy="80%" r="10%"/>',
    '<rect x="1cm" y="12pt" width=".5in" height="15mm" rx="40" ry="9"/>',
    '<ellipse cx="30" cy="30" ry="20"/><rect x="60" y="50" width="40" height="30" ry="10%"/>',
    *[
        f'<symbol id="s" viewBox="-1 0 12 10" preserveAspectRatio="{aspect}">{FLAG}</symbol>'
        '<use href="#s" x="10" y="20" width="90" height="40"/>'
        for aspect in ("xMidYMid", "none", "xMaxYMin meet", "xMinYMax slice")
    ],
    f'<symbol id="s" viewBox="0 0 20 20">{FLAG}</symbol><use href="#s" x="5"/>',
    f'<symbol id="s" viewBox="0 0 9 9" width="30" height="30">{FLAG}</symbol><use href="#s"/>',
    f'<defs><g id="s">{FLAG}</g></defs><use href="#s" x="4" width="1" transform="scale(5 3)"/>',
    f'<svg x="20" y="10" width="50" height="60">{DISC}</svg>',
    f'<svg x="20" y="10" width="50" height="60" overflow="visible">{DISC}</svg>',
    '<svg x="10%" width="50%" viewBox="0 0 4 2"><rect width="50%" height="75%"/></svg>',
    f'<rect {BOX} transform="rotate(20) scale(.5)" transform-origin="center"/>',
    f'<rect {BOX} style="transform: scale(.5, .3) skewX(.3rad); transform-origin: bottom right"/>',
    '<path d="M20 20Q90 0 60 50z" style="transform: rotate(.25turn) translate(20%, 0);'
    ' transform-box: fill-box; transform-origin: 50% 50%"/>',
    f'<g transform="translate(30,9)rotate(30 5 5),matrix(4 0 1 5 0 0) skewY(9)">{FLAG}</g>',
    f'<path d="{STAR}"/>',
    '<path d="M10 10H60V60H10zM40 30H100V50H40z" fill-rule="nonzero"/>',
    '<path d="M10 10H60V60H10zM10 20H40V50H10z" fill-rule="evenodd"/>',
    '<path d="M10 10H60V60H10zM10 20V50H40V20z"/>',
    '<path d="m20 50q10-40 20 0t20-9 20 0s20 30-9 30C50 99 40 70 20 70zl-9-9h-5v20z"/>',
    '<path d="M30 40a25 12 30 1025 10zM80 40a1 2 0 0110 20zM80 80a0 5 0 0 0 20 0v9z"/>',
    f'{DISC}<circle cx="65" cy="45" r="15" fill="white"/>',
    f'{DISC}<rect x="50" y="5" width="50" height="80" fill="white" opacity=".5"/>',
    f'<clipPath id="c" transform="translate(9)"><path d="{STAR}"/></clipPath>'
    f'<g clip-path="url(#c)" transform="scale(.9)">{DISC}</g>',
    '<clipPath id="c" clipPathUnits="objectBoundingBox"><circle r=".8" fill="none"/></clipPath>'
    f'<rect {BOX} clip-path="url(#c)"/>',
    f'<clipPath id="c">{DISC}</clipPath><defs><rect id="r" width="45" height="60"/></defs>'
    '<use href="#r" x="20" clip-path="url(#c)"/>',
    f'<mask id="m"><rect {BOX} fill="white"/><circle cx="70" cy="50" r="15"/></mask>'
    f'<g mask="url(#m)">{DISC}</g>',
    '<mask id="m" maskUnits="userSpaceOnUse" x="0" y="0" width="55" height="99" '
    f'style="mask-type:alpha"><rect {BOX}/></mask><g mask="url(#m)">{DISC}</g>',
    '<g stroke="black" fill="none"><path d="M10 10H90V60"/><path d="M90 60 10 10"/></g>',
]


def rendered(page, text):
    """Which pixels have ink, or are enclosed by it."""
    address = page.evaluate(RENDER, [text, ZOOM * WIDTH, ZOOM * HEIGHT])
    image = Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2])))
    return ndimage.binary_fill_holes(np.asarray(image.convert("RGB")).min(axis=2) < 240)


def test_outlines_are_what_chromium_draws(browser):
    x, y = np.meshgrid(*((np.arange(ZOOM * each) + 0.5) / ZOOM for each in (WIDTH, HEIGHT)))
    page, wrong = browser.new_page(), []
    for body in DRAWINGS:
        text = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 120 100">{body}</svg>'
        seen, read = rendered(page, text), np.zeros(x.shape, dtype=bool)
        for outline in read_outlines(text)[0]:
            read |= shapely.contains_xy(shapely.Polygon(as_xy(outline.polygon)), x, -y)
        assert seen.sum() > 500, body
        # An edge may differ by a pixel, and by half a line's width.
        if ndimage.binary_erosion(seen != read, iterations=2).any():
            wrong.append(body)
    page.close()
    assert wrong == []


def test_an_icon_with_a_hidden_box_solves_as_the_icon(explore):
    tab = explore((1440, 900), wavenumber=1, compare="")
    disc = ny.curves.circle(5).moved(12, -12)
    forward = abs(ny.solve(ny.Scattering(disc, 1), "kress", 128).far_field([0])[0])
    for name in ("unpainted-box.svg", "clear-box.svg"):
        tab.upload(name, (FILES / name).read_bytes())
        assert tab.words["source"] == name
        assert np.abs(tab.points("wave.nodes") - (12 - 12j)) == pytest.approx(5)
        assert f"|u∞| at 0° {forward:.3g}" in tab.text("#detail-pane")
        assert "Left out" not in tab.text("#messages")
    assert tab.layout_faults() == []
