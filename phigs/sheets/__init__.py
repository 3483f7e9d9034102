"""Technical drawings on a page. Lengths on paper are in millimeters, from its middle.

- `sections`: the planes that cut a scene.
- `layout`: where each view goes, and at what scale.
- `lettering`: the border, the title block and the notes on the views.
- `sheet`: `drawing_sheet`, which puts them together.
"""
