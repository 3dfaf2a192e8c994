"""One module a command: settings in, `Analysis` out. The command line and the plugins both call these."""
