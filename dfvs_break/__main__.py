"""`python -m dfvs_break`."""

from dfvs_break.cli import main

if __name__ == "__main__":
    main()
