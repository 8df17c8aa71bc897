"""The mesh formats by file extension. Schemas import this, so it imports nothing."""

FORMATS = {
    ".geo": "geo",
    ".step": "step",
    ".stp": "step",
    ".msh": "msh",
    ".inp": "abaqus",
    ".bdf": "nastran",
    ".nas": "nastran",
    ".dat": "nastran",
    ".fem": "nastran",
}
