"""Typed results, put into English."""
