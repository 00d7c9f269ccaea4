"""Unreinforced load-bearing masonry, and walls that could fall. Every result is provisional.

See docs/methods/masonry.md.
"""
