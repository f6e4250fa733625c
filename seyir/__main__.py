"""`python -m seyir` is the `seyir` command."""

from seyir.cli import main

if __name__ == "__main__":
    main()
