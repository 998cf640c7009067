#!/usr/bin/env python
"""Django's management commands; the same as `vqeg-portal manage`."""

from vqeg_portal.cli.administration import manage

if __name__ == "__main__":
    manage()
