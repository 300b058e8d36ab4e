"""`python -m roc_widgets` is the `roc-widgets` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
