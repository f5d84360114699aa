"""Fits between two magnitude scales."""
