"""From a string to lines of glyphs, which `traversal.geometry.text` then lays out. In reading order:

- `glyphs`: a character's shape and a text's lines, in the form that both kinds of font give.
- `hershey`: the reader of `hershey.txt`, which holds the stroke fonts.
- `signs`: our own strokes for the accents and signs that those fonts lack.
- `stroked`: which strokes stand for a character, such as "é" or "³", and when none do.
- `outlined`: text that was set in a TrueType or OpenType font, and its glyphs as triangles.
"""
