"""Seyir: a real-time pitch tracker for Turkish makam music."""
