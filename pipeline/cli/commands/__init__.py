"""Each module lists the commands that it adds in `COMMANDS`."""
