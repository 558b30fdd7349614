"""The public functions and their results. Import them from `cgha` itself.

Each module loads the slow libraries only when a call needs them.
"""
