"""Synthetic demo pieces and their true contours."""
