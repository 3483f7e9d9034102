"""The browser viewer behind `phigs.view`.

The page holds all that a user changes (camera, selection, step, hidden structures) and sends it with each
request. The server holds the scene and caches, so any number of pages can look at it in their own ways.
"""
