"""`python -m debiaslp` is the `debiaslp` command."""

from .cli import main

raise SystemExit(main())
