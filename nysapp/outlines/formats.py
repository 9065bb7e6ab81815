"""Which reader a file is for. Its content tells the format, whatever its name."""

import re

from nysapp.outlines import dxf, gmsh, maps, msh, reading
from nysapp.outlines.loops import Drawing

# Every repeat is possessive, so that no text makes these patterns backtrack.
_DXF_START = re.compile(r"\s*+(?:999|0)[ \t]*+\n")
_DXF_SECTION = re.compile(r"(?im)^[ \t]*+0[ \t]*+\n\s*+section[ \t]*+$")
_MSH = re.compile(r"(?im)^[ \t]*+\$(?:MeshFormat|NOD)[ \t]*+$")
_GEO = re.compile(
    r"(?im)\b(?:point|disk|circle|ellipse|rectangle|box|sphere|cylinder|cone|torus|wedge)"
    r'\s*+\([^();]*+\)\s*+=\s*+\{|^[ \t]*+(?:setfactory ?\( ?"|(?:merge|include) "[^"\n]*+";'
    r"|(?:mesh|geometry|general|view)(?:\[\w++\])?\.[\w.]++ ?=[^;\n]*+;)"
)
_NUMBER = r"[-+]?+\.?+\d[\d.e+-]*+"
_WKT = re.compile(
    r"(?i)\b(?:multi)?(?:polygon|linestring|linearring|circularstring)\s*+(?:zm|z|m)?\s*+"
    rf"(?:\(\s*+\(|\(\s*+{_NUMBER}(?:\s++{_NUMBER})++\s*+,)|\bgeometrycollection\s*+\("
)
_ROW = re.compile(rf"(?im)^[ \t]*+{_NUMBER}(?:[ \t,;]++{_NUMBER})++[ \t,;]*+$")
_CLOSING_TAG = re.compile(r"</[\w:]++\s*+>")


def drawing_in(data: str | bytes) -> tuple[Drawing, bool] | None:
    """The file's drawing, and whether that may be a map. None if it is to be read as a table."""
    if isinstance(data, bytes) and len(data) <= reading.MAX_BYTES:
        if data.startswith(dxf.BINARY):
            return dxf.read_dxf(data), False
        msh.check_is_text(data)
    text = reading.as_text(data)
    if _DXF_START.match(text) and _DXF_SECTION.search(text):
        return dxf.read_dxf(text), False
    if _MSH.search(text):
        return msh.read_msh(text), False
    start = text.lstrip()[:200]
    is_xml = re.match(r"<[?!a-zA-Z]", start)
    if not is_xml and _GEO.search(text):
        return gmsh.read_geo(text), False
    if _is_titled_table(text):
        return None
    if is_xml and re.search(r"(?i)<[?!/]|/>|<svg", text):
        from nysapp.outlines.svg import read_svg  # its CSS parsers are seldom needed

        return read_svg(text), False
    if re.match(r'\[?\s*\{\s*"', start) or re.search(r'"coordinates"\s*:', text):
        return maps.read_geojson(text), True
    if _WKT.search(text):
        return maps.read_wkt(text), True
    return None


def _is_titled_table(text: str) -> bool:
    """Whether rows of bare numbers follow a title, whatever that looks like. In a drawing or a map
    such rows would lie within brackets or tags."""
    first = _ROW.search(text)
    if not first or not _ROW.search(text, first.end()):
        return False
    title = text[: first.start()]
    balanced = all(title.count(a) == title.count(b) for a, b in ("()", "[]", "{}", "<>"))
    return balanced and not _CLOSING_TAG.search(text, first.end())
