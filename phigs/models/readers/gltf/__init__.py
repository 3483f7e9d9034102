"""The reader of glTF 2 and GLB."""
