"""`python -m pymoo_sns`, the same as the `pymoo-sns` command."""

from pymoo_sns.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
