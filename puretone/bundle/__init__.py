"""Fetching and verifying the runtime, assembling the site, and serving it."""
