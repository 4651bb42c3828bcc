"""`python -m zhengzi_service` is the `zhengzi` command."""

import sys

from zhengzi_service.cli import main

if __name__ == "__main__":
    sys.exit(main())
