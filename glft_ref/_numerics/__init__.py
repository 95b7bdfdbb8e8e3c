"""Ball arithmetic, polynomial models and root finding. No physics."""
