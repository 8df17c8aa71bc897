"""The published method's model: equivalent skins, tied to the frame."""
