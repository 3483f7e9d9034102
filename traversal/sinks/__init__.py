"""Traversals that answer a question without drawing. Each is a loop over `traversal.walker.walk`.

- `bounds`: the box around a network. It is the shortest, and a model for a new sink.
- `trace`: every element that is met, with its state.
- `search`: the primitives near a point.
"""
