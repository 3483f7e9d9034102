"""The browser viewer behind `phigs.view`.

The page holds all that a user changes (cameras, selection, step, hidden structures) and sends it with each
request. The server holds the scene and caches, so any number of pages can look at it in their own ways.

The modules, in reading order:

- `server`, `guard`, `app`: the server's thread, who may talk to it, and its routes.
- `questions`, `answers`, `controls`: reading a request, answering it, and the program's input devices.
- `source`: the file or workstation on show. A live one comes through `mirror`, which edits a copy by `patching`.
- `outline`, `search`, `tracer`: the store as a tree of numbered visits, and the state at any of them.
- `attributes`, `wording`: that state and the elements, as text.
- `stage`, `hiding`, `images`: drawing what a page asks for, and encoding it.
- `steering`, `viewpoints`, `cameras`: which view a drag moves, and how.

`static/` is the page, which starts at `main.js`.
"""
