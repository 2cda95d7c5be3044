"""Severities, counting laws, policies and portfolios: immutable, and checked when built."""
