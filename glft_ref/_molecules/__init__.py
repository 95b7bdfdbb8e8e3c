"""The kinds of molecule. Each supplies its channels and its matrix, and finds no root."""
