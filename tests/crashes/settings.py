"""The real settings, but for the waits, which each test chooses."""

import os

from config.settings import *  # noqa: F403

LEASE_SECONDS = float(os.environ["TEST_LEASE_SECONDS"])
SWEEP_SECONDS = float(os.environ["TEST_SWEEP_SECONDS"])
MAIL_PAUSE_SECONDS = 0.3
