"""Ball arithmetic, polynomial models and printed digits. No physics."""
