"""The detailed model: shell faces and tubes; solid core, bond and screws."""
