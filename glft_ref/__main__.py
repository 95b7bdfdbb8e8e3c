"""`python -m glft_ref` is the `glft` command."""

from ._cli.main import main

if __name__ == "__main__":
    main()
