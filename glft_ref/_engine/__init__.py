"""All roots of a real symmetric matrix function, each with its multiplicity. No physics.

`interface` says what is needed of the matrix, and docs/engine.md proves the method.
"""
