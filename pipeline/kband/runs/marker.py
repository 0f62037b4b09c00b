"""The hidden file in a run folder.

It is made before anything else, so that a folder is known as kband's wherever a run was killed.
"""

MARKER = ".kband"
