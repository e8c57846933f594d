"""Fairhall's own settings, with one more address."""

from config.settings import *  # noqa: F403

ROOT_URLCONF = "benchmarks.opening_day.urls"
