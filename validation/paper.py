"""Regenerate our version of the paper's results, in docs/paper.md: `python -m validation.paper`."""

from . import audit, rubidium, strontium

if __name__ == "__main__":
    audit.closed_channel_figure()
    rubidium.main()
    strontium.main()
