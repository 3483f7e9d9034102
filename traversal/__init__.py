"""Walks a network of structures, accumulating attribute state, and hands what it meets to a sink.

In reading order, each using only those before it:

- `values`: the immutable base of elements and table entries, and the checks of their fields.
- `geometry`: transforms, and the shapes that primitives reduce to.
- `tables`: the entries of a workstation's tables: lights, views, bundles and the rest.
- `state`: every attribute in force at one point of a traversal.
- `names`: the name set, which the cursor keeps beside the state.
- `protocols`: all that this package knows of stores and elements.
- `walker`: the traversal itself.
- `paths`: the place of one visit in it.
- `settings`: everything that a workstation holds.
- `reachable`, `limits`: closure over a graph, and the refusal of networks that expand too far.
- `sinks`: traversals that answer a question: a trace, bounds, a search.
- `drawing`: the sink that makes pictures.
"""
