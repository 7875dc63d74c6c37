"""``python -m epilib``, for where the script is not on the PATH."""

from epilib.cli import main

raise SystemExit(main())
