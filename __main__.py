"""`python -m dikescan`."""

from .processing.cli import main

raise SystemExit(main())
