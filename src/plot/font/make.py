"""Makes DejaVuSans.ttf here from the full font: python3 make.py PATH/TO/DejaVuSans.ttf"""

import sys
from pathlib import Path

from fontTools import subset
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

LATIN = "20-7e,a0-17f"
GREEK = "391-3c9"
SIGNS = "2013,2014,2018,2019,201c,201d,2026,2070-208e,2192,2202,2207,2212,221a,221e,2248,2260,2264,2265"

font = TTFont(sys.argv[1])
options = subset.Options(hinting=False, layout_features=[], legacy_kern=True, notdef_outline=True)
options.drop_tables += ["FFTM", "MATH"]
subsetter = subset.Subsetter(options)
subsetter.populate(unicodes=subset.parse_unicodes(f"{LATIN},{GREEK},{SIGNS}"))
subsetter.subset(font)

# plotters 0.3 ignores the space to the left of a glyph. A contour of no area at x = 0 keeps it.
glyphs = font["glyf"]
for name in font.getGlyphOrder():
    advance, bearing = font["hmtx"][name]
    if bearing > 0 and not glyphs[name].isComposite():
        pen = TTGlyphPen(None)
        glyphs[name].draw(pen, glyphs)
        pen.moveTo((0, 0))
        pen.lineTo((0, 1))
        pen.closePath()
        glyphs[name] = pen.glyph()
        font["hmtx"][name] = advance, 0
font.save(Path(__file__).with_name("DejaVuSans.ttf"))
