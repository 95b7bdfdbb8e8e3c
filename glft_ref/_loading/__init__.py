"""Opening a saved result without computing it again."""
